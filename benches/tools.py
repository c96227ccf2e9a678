#!/usr/bin/env python3
"""Times the built tools by the wall clock: beside ezdxf and GEOS, at two sizes, and on a small file.

    cargo build --release && pip install ezdxf shapely
    benches/tools.py [peers] [growth] [crowds] [wire] [die] [footprint]

Each time is the least of a few runs. The tools read a file and write text, while the peers' results stay in memory.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import ezdxf
import ezdxf.path
import shapely

import drawings

ROOT = Path(__file__).resolve().parent.parent
FRAME = ROOT / "samples" / "lead-frame.dxf"
MAIN_JOB = "extract-loops {} | classify | select-loops role=hole | offset -d -0.1 | export-loops --to dxf"
FILTERS = [
    "classify",
    "select-loops role=part",
    "offset -d 0.2",
    "boolean union",
    "explode",
    "transform-loops --rotate 30",
    "measure-loops",
    "check-loops --min-web 0.5",
    "plan-cuts --kerf 0.2",
    "export-loops --to dxf",
]


def seconds(job: Callable[[], object], runs: int) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def run(command: str) -> None:
    # Findings end with 1, and are no failure.
    done = subprocess.run(command, shell=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    if done.returncode > 1:
        sys.exit(f"{command}: {done.stderr}")


def faces(lines: object) -> list[shapely.Polygon]:
    return list(shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(lines)))))


def scripted_punches(path: Path) -> object:
    chords = (ezdxf.path.make_path(entity).flattening(0.001) for entity in ezdxf.readfile(path).modelspace())
    lines = [shapely.LineString([(round(p.x, 4), round(p.y, 4)) for p in points]) for points in chords]
    return shapely.buffer([face for face in faces(lines) if not face.interiors], -0.1)


def strips(path: Path, copies: int) -> Path:
    """Copies of the sample strip side by side, as loose lines and arcs in no order."""
    sample, drawing = ezdxf.readfile(FRAME).modelspace().query("*[layer!='AXIS']"), ezdxf.new("R2000", units=4)
    entities = [entity.copy().translate(0, 30 * i, 0) for i in range(copies) for entity in sample]
    random.Random(1).shuffle(entities)
    for entity in entities:
        drawing.modelspace().add_foreign_entity(entity, copy=False)
    drawing.saveas(path)
    return path


def peers(folder: Path) -> None:
    def compare(work: str, ours: str, theirs: Callable[[], object]) -> None:
        own, peer = seconds(partial(run, ours), 7), seconds(theirs, 2)
        print(f"{work}: {own:.3f} s, the peer {peer:.2f} s, {peer / own:.1f} times as fast")

    panel = strips(folder / "panel.dxf", 8)
    compare("the main job", MAIN_JOB.format(panel), partial(scripted_punches, panel))
    for work, segments in (("shuffled segments", drawings.shuffled_segments(1_000_000)), ("grid", drawings.grid(500))):
        path = drawings.save(folder / "lines.dxf", (drawings.line(*segment) for segment in segments))
        compare(work, f"extract-loops {path}", partial(faces, shapely.linestrings(segments)))


def growth(folder: Path) -> None:
    """How many times as long each tool takes on ten times the input."""
    print("", "extract-loops", *(tool.split()[0] for tool in FILTERS), sep="\t")
    for name, (make, count) in drawings.AWKWARD.items():
        times = []
        for size in (count // 10, count):
            drawing, loops = drawings.save(folder / "awkward.dxf", make(size)), folder / "awkward.hl"
            run(f"extract-loops {drawing} > {loops}")
            commands = [f"extract-loops {drawing}", *(f"{tool} {loops}" for tool in FILTERS)]
            times.append([seconds(partial(run, command), 2) for command in commands])
        print(name, *(f"{large / small:.1f} ({large:.2f} s)" for small, large in zip(*times, strict=True)), sep="\t")


def crowds(folder: Path) -> None:
    """The same for single jobs, on drawings with very many of the things that the job must compare."""
    jobs: list[tuple[Callable[[int], Iterable[str]], int, str]] = [
        (drawings.dimensioned_parts, 10_000, "extract-loops {drawing}"),
        (drawings.dimensioned_parts, 10_000, "explode {loops} | check-loops --inside {loops}"),
        (drawings.wavy_slot, 5000, "check-loops --min-web 10 {loops}"),
        (drawings.wavy_slot, 5000, "check-loops --min-slot 2 {loops}"),
        (drawings.wavy_slot, 50_000, "check-loops --min-slot 2 {loops}"),
        (drawings.wavy_slot, 5000, "plan-stations --pitch 230 --die-web 2 --max-punch 30 {loops}"),
        (drawings.odd_discs, 20_000, "explode --table {loops}"),
        (drawings.grooved_shaft, 2000, "recognize-turned --axis y=0 {loops}"),
    ]
    for make, count, job in jobs:
        times = []
        for size in (count // 10, count):
            drawing, loops = drawings.save(folder / "crowd.dxf", make(size)), folder / "crowd.hl"
            run(f"extract-loops {drawing} > {loops}")
            times.append(seconds(partial(run, job.format(drawing=drawing, loops=loops)), 3))
        print(f"{make.__name__}, {job}: {times[1]:.2f} s, {times[1] / times[0]:.1f} times as long")


def wire(folder: Path) -> None:
    """How many times as long a die plate with ten times the openings takes to plan and check."""
    times = []
    for count in (500, 5000):
        drawing, loops = drawings.save(folder / "plate.dxf", drawings.holes(count)), folder / "plate.hl"
        run(f"extract-loops {drawing} > {loops}")
        times.append(seconds(partial(run, f"plan-cuts --kerf 0.2 --skims 2 --tab 0.5 {loops}"), 3))
    print(f"500 openings: {times[0]:.2f} s, 5,000: {times[1]:.2f} s, {times[1] / times[0]:.1f} times as long")


def die(folder: Path) -> None:
    """Lays parts of 200 edges, beside a search in whole degrees, and gives stations to 1,000 punches."""

    def utilisation(command: str) -> float:
        rows = subprocess.run(f"{command} --table", shell=True, capture_output=True, text=True, check=True).stdout
        return float(rows.splitlines()[1].split("\t")[-1])

    loops = folder / "part.hl"
    for name, corners in drawings.STAMPINGS.items():
        run(f"extract-loops {drawings.save(folder / 'part.dxf', drawings.polygon(corners))} > {loops}")
        for rows in (1, 2):
            lay = f"lay-strip --bridge 1.5 --edge 2 --rows {rows} {loops}"
            stepped = max(utilisation(f"{lay} --angle {angle}") for angle in range(180))
            print(f"{name}, rows {rows}: {seconds(partial(run, lay), 5):.3f} s,", end=" ")
            print(f"{utilisation(lay):.2%} used, and {stepped:.2%} in whole degrees")

    run(f"extract-loops {drawings.save(folder / 'frame.dxf', drawings.holes(1000))} > {loops}")
    plan = f"plan-stations --pitch 1000 --die-web 6 {loops}"
    print(f"stations for 1,000 punches: {seconds(partial(run, plan), 3):.2f} s")


def megabytes(command: str) -> int:
    """The most memory that a command holds. GNU time starts it, since a child of this script would inherit our peak."""
    done = subprocess.run(["time", "-f", "%M", *command.split()], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    return int(done.stderr.split()[-1]) * 1024 // 1_000_000


def footprint(folder: Path) -> None:
    small, loops = drawings.save(folder / "small.dxf", drawings.holes(4)), folder / "loops.hl"
    run(f"extract-loops {small} > {loops}")
    for command in [f"extract-loops {small}", *(f"{tool} {loops}" for tool in FILTERS)]:
        start = partial(subprocess.run, command.split(), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        print(f"{command.split()[0]} on a small file: {1000 * seconds(start, 20):.1f} ms")

    large = drawings.save(folder / "large.dxf", (drawings.line(*s) for s in drawings.shuffled_segments(1_000_000)))
    run(f"extract-loops {large} > {loops}")
    for command in [f"extract-loops {large}", *(f"{tool} {loops}" for tool in FILTERS)]:
        print(f"{command.split()[0]} on a million edges: {megabytes(command)} MB")

    run(f"extract-loops {FRAME} > {loops}")
    text = loops.read_text()
    for sheets in (10, 1000):
        loops.write_text(text * sheets)
        print(f"offset on {sheets} sheets: {megabytes(f'offset -d 0.05 {loops}')} MB")


if __name__ == "__main__":
    os.environ["PATH"] = f"{ROOT / 'target' / 'release'}{os.pathsep}{os.environ['PATH']}"
    parts = {part.__name__: part for part in (peers, growth, crowds, wire, die, footprint)}
    with tempfile.TemporaryDirectory() as scratch:
        for chosen in sys.argv[1:] or parts:
            parts[chosen](Path(scratch))
