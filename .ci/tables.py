"""Checks that NumPy maps each .npy table, and finds in it what the JSON Lines have.

usage: tables.py HODOGRAPH
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

JUG = "examples/models/jug.obj"
RUNS = [
    ["analyze", JUG, "--tolerance", "0.1", "--with", "nets,hodographs,bounding-vectors,normal-net,exact-hodographs"],
    ["analyze", "tests/formats/samples/pins.step", "--curves"],
    ["curvature", JUG, "--grid", "3"],
    ["pairs", JUG, JUG, "--max-depth", "0"],
]


def agrees(value: Any, stored: Any) -> bool:
    """The array may hold more than the JSON: zeros for what a curve lacks."""
    if isinstance(value, dict):
        return all(not stored[f"has_{key}"] if v is None else agrees(v, stored[key]) for key, v in value.items())
    if isinstance(value, list):
        return len(value) <= len(stored) and all(agrees(v, stored[k]) for k, v in enumerate(value))
    return bool(stored == (value.encode() if isinstance(value, str) else value))


def main(hodograph: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for number, run in enumerate(RUNS):
            path = Path(folder, f"{number}.npy")
            subprocess.run([hodograph, *run, "-o", path], check=True, stdout=subprocess.DEVNULL)
            rows = [json.loads(line) for line in subprocess.check_output([hodograph, *run, "-o", "-"]).splitlines()]
            array = np.load(path, mmap_mode="r")
            if not (0 < len(rows) == len(array) and all(map(agrees, rows, array))):
                sys.exit(f"{' '.join(run)}: the array differs from the rows")
            print(f"{' '.join(run[:2])}: {len(rows)} rows agree")


if __name__ == "__main__":
    main(sys.argv[1])
