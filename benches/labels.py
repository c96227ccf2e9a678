#!/usr/bin/env python3
"""Prints the confusion table of recognize-features on the MFCAD or MFCAD++ data set, in Markdown.

    cargo build --release && benches/labels.py FOLDER

FOLDER holds the STEP files and `labels.tsv`, whose columns are `file`, `face` (an entity number) and `label`.
"""

import csv
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

TOOL = Path(__file__).resolve().parent.parent / "target" / "release" / "recognize-features"
SHAPES = {
    "triangular": "triangle",
    "rectangular": "rectangle",
    "6sides": "hexagon",
    "circular_end": "obround",
    "v_circular_end": "rounded",
    "h_circular_end": "rounded",
    "circular": "circle",
    "slanted": "slanted",
    "2sides": "chevron",
}


def meaning(label: str) -> dict[str, str]:
    """The attributes that a class of the data set stands for."""
    *_, noun = label.split("_")
    kind = {"stock": "base", "Oring": "groove", "passage": "pocket"}.get(noun, noun)
    if "_" not in label:
        return {"type": kind}
    wanted = {"type": kind, "through": "yes" if noun == "passage" or "through" in label else "no"}
    prefix = max((prefix for prefix in SHAPES if label.startswith(prefix)), key=len, default=None)
    return wanted | {"shape": SHAPES[prefix]} if prefix else wanted


def features_by_face(path: Path) -> dict[str, dict[str, object]]:
    rows = subprocess.run([TOOL, "--json", path], check=True, capture_output=True, text=True).stdout.splitlines()
    return {str(face): feature for feature in map(json.loads, rows) for face in feature["faces"] or []}


def main(folder: Path) -> None:
    with open(folder / "labels.tsv") as file:
        faces = list(csv.DictReader(file, delimiter="\t"))
    parts = {name: features_by_face(folder / name) for name in {face["file"] for face in faces}}
    counts: Counter[tuple[str, str]] = Counter()
    for face in faces:
        wanted, feature = meaning(face["label"]), parts[face["file"]].get(face["face"], {})
        is_right = all(feature.get(key) == value for key, value in wanted.items())
        counts[wanted["type"], "right" if is_right else str(feature.get("type"))] += 1

    columns = ["right", *sorted({got for _, got in counts} - {"right"})]
    print("| Labelled |", " | ".join(columns), "|")
    print("|---" * (len(columns) + 1) + "|")
    for kind in sorted({wanted for wanted, _ in counts}):
        print(f"| {kind} |", " | ".join(str(counts[kind, got] or "") for got in columns), "|")
    right = sum(count for (_, got), count in counts.items() if got == "right")
    print(f"\n{right} of {len(faces)} faces in {len(parts)} parts")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
