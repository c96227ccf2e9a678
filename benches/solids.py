#!/usr/bin/env python3
"""Times the tools for solids by the wall clock: on a folder of STEP files, and beside OpenCASCADE.

    cargo build --release && pip install cadquery-ocp
    benches/solids.py FOLDER [meshing cells recognition export library]

Each part is timed once, from the start of the process to its end.
"""

import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import drawings

ROOT = Path(__file__).resolve().parent.parent
CHORD = 0.01
ANGLE = 0.0873
# The seconds after which an edit, or its export, is stopped and reported.
PATIENCE = 10


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def run(*command: object, folder: Path | None = None, limit: float | None = None) -> None:
    words = list(map(str, command))
    subprocess.run(words, check=True, cwd=folder, timeout=limit, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def peer_mesh(path: Path) -> None:
    from OCP.BRepMesh import BRepMesh_IncrementalMesh
    from OCP.STEPControl import STEPControl_Reader

    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    # Its angle is that of two chords, and it may use both cores too.
    BRepMesh_IncrementalMesh(reader.OneShape(), CHORD, False, 2 * ANGLE, True)


def meshing(parts: list[Path], _: Path) -> None:
    peer_mesh(parts[0])
    own = sum(seconds(partial(run, "export-part", "--to", "stl", "--chord", CHORD, part)) for part in parts)
    peer = sum(seconds(partial(peer_mesh, part)) for part in parts)
    times = f"{own:.1f} s, OpenCASCADE {peer:.1f} s, {peer / own:.1f} times as fast"
    print(f"reading and meshing {len(parts)} files: {times}")


def cells(_: list[Path], scratch: Path) -> None:
    """A plate, and 199 blocks and cylinders strewn over it, each of which also overlaps about three others."""
    chance, lines = random.Random(1), ["HL 1"]
    for i in range(200):
        x, y, z, size, depth = (chance.uniform(*ends) for ends in ((0, 140), (0, 140), (2, 9), (6, 14), (3, 8)))
        if i == 0:
            x, y, z, size, depth = 0, 0, 0, 150, 10
        lines += [f"sheet op={chance.choice(['add', 'remove']) if i else 'add'} origin=0,0,{z} depth={depth}", "loop 1"]
        corners = [(x, y), (x + size, y), (x + size, y + size), (x, y + size)]
        sides = [f"line 1 {a} {b} {c} {d}" for (a, b), (c, d) in drawings.sides(corners)]
        lines += [f"arc 1 {x + size} {y} {x + size} {y} {x + size / 2} {y} {size / 2} 0 360"] if i % 2 else sides
    (scratch / "model.hl").write_text("\n".join([*lines, "end\n"]))
    print(f"the cells of 200 features: {seconds(partial(run, 'list-cells', scratch / 'model.hl')):.2f} s")


def recognition(parts: list[Path], _: Path) -> None:
    times = {part.name: seconds(partial(run, "recognize-features", part)) for part in parts}
    slowest = ", ".join(f"{name} {times[name]:.1f} s" for name in sorted(times, key=times.__getitem__)[-4:])
    print(f"recognize-features: a median of {statistics.median(times.values()):.3f} s; slowest {slowest}")
    peer_mesh(parts[0])
    peer = {part.name: seconds(partial(peer_mesh, part)) for part in parts}
    ratio = statistics.median(peer[name] / times[name] for name in times)
    print(f"OpenCASCADE reads and meshes in a median of {statistics.median(peer.values()):.3f} s", end="; ")
    print(f"on the median part, recognition is {ratio:.2f} times as fast")


def export(parts: list[Path], scratch: Path) -> None:
    """Writes each part of under 400 faces from its model: as it was read, and with its base a little deeper."""
    model, edited = scratch / "model.hl", scratch / "edited.hl"
    plain: dict[str, float] = {}
    deeper: dict[str, float] = {}
    for part in (part for part in parts if part.read_bytes().count(b"ADVANCED_FACE") < 400):
        run("recognize-features", part, "-o", model)
        plain[part.name] = seconds(partial(run, "export-part", "--to", "step", model))
        depth = re.search(r"^sheet .*feature=f1 .* depth=(\S+)", model.read_text(), re.MULTILINE)
        try:
            setting = f"f1.depth={float(depth[1]) * 1.05 if depth else 0}"
            run("edit-features", "--set", setting, model, "-o", edited, limit=PATIENCE)
            deeper[part.name] = seconds(partial(run, "export-part", "--to", "step", edited, limit=PATIENCE))
        except subprocess.CalledProcessError as failed:
            print(f"{part.name}: {failed.cmd[0]} refused it")
        except subprocess.TimeoutExpired as slow:
            print(f"{part.name}: {slow.cmd[0]} took over {PATIENCE} s")
    for how, times in (("as read", plain), ("edited", deeper)):
        slowest = max(times, key=times.__getitem__)
        middle = f"a median of {statistics.median(times.values()):.2f} s"
        print(f"export-part of {len(times)} models, {how}: {middle}; slowest {slowest} {times[slowest]:.1f} s")


def library(parts: list[Path], scratch: Path) -> None:
    """Decomposes the parts, and compares one with 10,000 copies of the smaller half of them."""
    times = []
    for part in parts:
        try:
            times.append(seconds(partial(run, "decompose-part", part, "-o", scratch / f"{part.stem}.stored")))
        except subprocess.CalledProcessError:
            print(f"{part.name} was refused")
    print(f"decompose-part: a median of {statistics.median(times):.2f} s")
    stored = sorted(scratch.glob("*.stored"), key=lambda path: path.stat().st_size)[: len(parts) // 2]
    names = [Path(shutil.copy(stored[i % len(stored)], scratch / f"{i}.hl")).name for i in range(10_000)]
    query = partial(run, "compare-parts", "--top", 5, stored[len(stored) // 2], *names, folder=scratch)
    print(f"a query against 10,000 stored parts: {seconds(query):.2f} s")


if __name__ == "__main__":
    os.environ["PATH"] = f"{ROOT / 'target' / 'release'}{os.pathsep}{os.environ['PATH']}"
    jobs = {job.__name__: job for job in (meshing, cells, recognition, export, library)}
    with tempfile.TemporaryDirectory() as folder:
        for chosen in sys.argv[2:] or jobs:
            jobs[chosen](sorted(Path(sys.argv[1]).resolve().glob("*.st*p")), Path(folder))
