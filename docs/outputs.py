#!/usr/bin/env python3
"""Runs the manual's commands with the tools that are on the PATH, and writes what they print under them.

    docs/outputs.py [PAGE]...     by default every page

A block marked `sh` is run, and a block marked `text` straight after it holds its messages and then its output. Each
page runs in a new folder with the samples. `tests/docs.rs` runs them in the same way, and compares.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RECIPE = re.compile(r"```sh\n(.*?)```\n(?:\n```text\n.*?```\n)?", re.DOTALL)
INSTALL = "cargo install --locked --path . &&"


def aligned(text: str) -> str:
    """Lays out each run of tab-separated lines in columns."""

    def table(run: re.Match[str]) -> str:
        rows = [line.split("\t") for line in run[0].splitlines()]
        widths = [max(len(row[i]) for row in rows if i < len(row)) for i in range(max(map(len, rows)))]
        return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)

    return re.sub(r"(?:.*\t.*\n)+", table, text)


def printed(commands: str, folder: Path) -> str:
    shell = ["bash", "-e", "-o", "pipefail", "-c", commands.replace(INSTALL, "")]
    done = subprocess.run(shell, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return done.stderr + aligned(done.stdout) + (f"(exit code {done.returncode})\n" if done.returncode else "")


def rewrite(page: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("samples", "scripts", "formats"):
            shutil.copytree(ROOT / name, Path(scratch, name), ignore=shutil.ignore_patterns("build", "decomposed"))

        def with_output(recipe: re.Match[str]) -> str:
            output = printed(recipe[1], Path(scratch))
            return f"```sh\n{recipe[1]}```\n" + (f"\n```text\n{output}```\n" if output else "")

        page.write_text(RECIPE.sub(with_output, page.read_text()))


if __name__ == "__main__":
    every_page = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("formats/*.md")]
    for each in [Path(name) for name in sys.argv[1:]] or every_page:
        rewrite(each)
