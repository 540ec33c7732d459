"""Measures the checks on one thread: `clearance` beside Open CASCADE, and `faces` with every option beside plain.

usage: making.py HODOGRAPH clearance MODEL...      (needs: pip install cadquery-ocp-novtk)
       making.py HODOGRAPH faces MODEL...

Our times are the best of three runs. That of `faces` is the whole process's. That of `clearance` leaves out only
reading the file, and Open CASCADE's is of BRepExtrema_DistShapeShape alone, on the pairs that we list.
"""

import json
import math
import re
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

import open_cascade
import timing

RUNS = 3
EVERY_OPTION = ["--pull", "0,0,1", "--with", "radii,thickness"]


def seconds(hodograph: str, model: Path, *flags: str) -> float:
    return min(
        timing.run(hodograph, "faces", model, "--backend", "cpu", "-o", "-", *flags).seconds for _ in range(RUNS)
    )


def seconds_after_reading(hodograph: str, model: Path) -> float:
    command = [hodograph, "clearance", str(model), "--backend", "cpu", "--threads", "1"]
    found = re.search(r"are near, in ([0-9.]+) ?(µs|ms|s)", subprocess.check_output(command, text=True))
    if not found:
        sys.exit("the summary of `clearance` gives no time")
    return float(found[1]) * {"µs": 1e-6, "ms": 1e-3, "s": 1.0}[found[2]]


def rows(hodograph: str, job: str, model: Path) -> list[dict[str, Any]]:
    text = subprocess.check_output([hodograph, job, model, "-o", "-"], stderr=subprocess.DEVNULL)
    return [json.loads(line) for line in text.splitlines()]


def clearance(hodograph: str, model: Path) -> tuple[float, float]:
    """Our seconds and the peer's. Its solids are matched to ours by their centroids and volumes."""
    theirs, matched = open_cascade.Model(model).solids(), {}
    for row in rows(hodograph, "solids", model):
        misfits = [
            math.dist(at, row["centroid"]) + abs(volume - row["volume"]) / row["area"] for _, volume, at in theirs
        ]
        matched[row["source"]["entity"], row["source"]["instance"]] = theirs[misfits.index(min(misfits))][0]
    pairs, total, differing = rows(hodograph, "clearance", model), 0.0, 0
    for row in pairs:
        found, taken = open_cascade.distance(*(matched[row[side]["entity"], row[side]["instance"]] for side in "ab"))
        total += taken
        differing += not abs(found - row["distance"]) <= row["distance_error"] + 1e-4
    ours = min(seconds_after_reading(hodograph, model) for _ in range(RUNS))
    print(f"{model.name}: {len(pairs)} pairs, {ours:.3f} s against {total:.2f} s, {total / ours:.0f}×; ", end="")
    print(f"{differing} distances differ", flush=True)
    return ours, total


def main() -> None:
    if len(sys.argv) < 4 or sys.argv[2] not in ("clearance", "faces"):
        sys.exit(__doc__)
    hodograph, models = sys.argv[1], [Path(name) for name in sys.argv[3:]]
    if sys.argv[2] == "clearance":
        timing.print_speeds([clearance(hodograph, model) for model in models])
        return
    times = [[seconds(hodograph, model, *flags) for flags in ([], EVERY_OPTION)] for model in models]
    (plain, every), ratios = map(sum, zip(*times, strict=True)), [own / other for other, own in times]
    print(f"in all: {every:.2f} s against {plain:.2f} s, {every / plain:.1f}×; ", end="")
    print(f"by file: median {statistics.median(ratios):.1f}×, most {max(ratios):.1f}×")


if __name__ == "__main__":
    main()
