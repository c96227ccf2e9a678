"""The drawings that the benchmarks run on, each made from a seed."""

import math
import random
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

Point = tuple[float, float]
Segment = tuple[Point, Point]


def line(start: Point, finish: Point) -> str:
    return f"0\nLINE\n8\n0\n10\n{start[0]:.6f}\n20\n{start[1]:.6f}\n11\n{finish[0]:.6f}\n21\n{finish[1]:.6f}\n"


def circle(centre: Point, radius: float) -> str:
    return f"0\nCIRCLE\n8\n0\n10\n{centre[0]:.6f}\n20\n{centre[1]:.6f}\n40\n{radius:.6f}\n"


def save(path: Path, entities: Iterable[str]) -> Path:
    head = "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n"
    path.write_text(head + "".join(entities) + "0\nENDSEC\n0\nEOF\n")
    return path


def sides(corners: list[Point]) -> list[Segment]:
    return list(zip(corners, corners[1:] + corners[:1], strict=True))


def polygon(corners: list[Point]) -> Iterator[str]:
    return (line(*side) for side in sides(corners))


def polar(centre: Point, radius: float, turns: float) -> Point:
    angle = math.tau * turns
    return round(centre[0] + radius * math.cos(angle), 6), round(centre[1] + radius * math.sin(angle), 6)


def shuffled_segments(count: int) -> list[Segment]:
    """The sides of separate uneven polygons of twenty sides, in no order and either direction."""
    chance, across = random.Random(1), math.isqrt(count // 20) + 1
    segments: list[Segment] = []
    for i in range(count // 20):
        centre = (10.0 * (i % across), 10.0 * (i // across))
        segments += sides([polar(centre, chance.uniform(3, 4.5), k / 20) for k in range(20)])
    chance.shuffle(segments)
    return [(a, b) if chance.random() < 0.5 else (b, a) for a, b in segments]


def grid(lines: int) -> list[Segment]:
    """So many lines each way, all crossing."""
    last = float(lines - 1)
    return [s for i in map(float, range(lines)) for s in (((0.0, i), (last, i)), ((i, 0.0), (i, last)))]


def one_loop(count: int) -> Iterable[str]:
    """A gear whose teeth are of one size, however many it has."""
    return polygon([polar((0, 0), count / 5 + 2 * (k // 2 % 2), k / count) for k in range(count)])


def concentric(count: int) -> Iterable[str]:
    return (circle((0, 0), 2.0 * (i + 1)) for i in range(count))


def holes(count: int) -> Iterable[str]:
    across = math.isqrt(count) + 1
    size = 5.0 * (across + 1)
    yield from polygon([(0, 0), (size, 0), (size, size), (0, size)])
    yield from (circle((5.0 * (i % across + 1), 5.0 * (i // across + 1)), 1.5) for i in range(count))


def diagonals(count: int) -> Iterable[str]:
    """Thin slanted strips, each as long as the drawing is wide."""
    rise = 4.0 * count
    for x in range(0, 4 * count, 4):
        yield from polygon([(x, 0), (x + 2, 0), (x + 2 + rise, rise), (x + rise, rise)])


def spokes(count: int) -> Iterable[str]:
    """A wheel whose spokes all meet at the hub."""
    rim = [polar((0, 0), count, k / count) for k in range(count)]
    yield from polygon(rim)
    yield from (line((0, 0), end) for end in rim)


AWKWARD: dict[str, tuple[Callable[[int], Iterable[str]], int]] = {
    "one loop": (one_loop, 100_000),
    "concentric circles": (concentric, 10_000),
    "holes in a plate": (holes, 100_000),
    "long diagonals": (diagonals, 10_000),
    "spokes": (spokes, 10_000),
}


def dimensioned_parts(count: int) -> Iterable[str]:
    """Separate plates, each with a hole, a dimension and a note."""
    across = math.isqrt(count) + 1
    for i in range(count):
        x, y = 40.0 * (i % across), 40.0 * (i // across)
        yield from polygon([(x, y), (x + 18, y), (x + 18, y + 15), (x, y + 15)])
        yield circle((x + 5, y + 5), 2)
        yield f"0\nDIMENSION\n10\n{x}\n20\n{y - 4}\n70\n0\n1\n18\n13\n{x}\n23\n{y}\n14\n{x + 18}\n24\n{y}\n"
        yield f"0\nTEXT\n10\n{x}\n20\n{y + 16}\n40\n1\n1\nPLATE\n"


def wavy_slot(count: int) -> Iterable[str]:
    """A plate with one slot, which is of the same size however many chords it is drawn in."""
    lower = [(400 * i / count, 5 * math.sin(24 * i / count)) for i in range(count // 2 + 1)]
    yield from polygon([(-10, -20), (210, -20), (210, 20), (-10, 20)])
    yield from polygon(lower + [(x, y + 1.5) for x, y in reversed(lower)])


def odd_discs(count: int) -> Iterable[str]:
    """Two discs with a ring of holes, which differ in one hole."""
    for x, first_radius in ((0.0, 1.0), (3.0 * count, 1.2)):
        yield circle((x, 0), count + 10)
        yield from (circle(polar((x, 0), count, k / count), 1 if k else first_radius) for k in range(count))


def grooved_shaft(count: int) -> Iterable[str]:
    upper = [(3.0 * (i + end), 22.0 - 2 * (i % 2)) for i in range(2 * count + 1) for end in (0, 1)]
    return polygon(upper + [(x, -y) for x, y in reversed(upper)])


def toothed(corners: list[Point], depth: float) -> list[Point]:
    """An outline of 200 edges, turned askew, with every second pair of its corners set in by `depth`."""
    points = []
    each = 200 // len(corners)
    for (x0, y0), (x1, y1) in sides(corners):
        length = math.dist((x0, y0), (x1, y1))
        for i in range(each):
            along, inset = i / each, depth * (0 < i < each - 1 and i % 4 > 1) + 0.3 * math.sin(math.pi * i / each)
            x = x0 + (x1 - x0) * along - (y1 - y0) / length * inset
            y = y0 + (y1 - y0) * along + (x1 - x0) / length * inset
            points.append((x * math.cos(0.3) - y * math.sin(0.3), x * math.sin(0.3) + y * math.cos(0.3)))
    return points


STAMPINGS = {
    "a curved tee": toothed([(0, 0), (60, 0), (60, 12), (36, 12), (36, 45), (24, 45), (24, 12), (0, 12)], 0),
    "a toothed wedge": toothed([(0, 0), (80, 0), (80, 15), (0, 45)], 1),
}
