"""Compares the rows and the summary of `hodograph faces` with what Open CASCADE reads from the same file."""

import json
import math
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

# As shares of the area, of the box's diagonal and of the volume.
AREA, BOX, VOLUME = 2e-3, 1e-3, 3e-3

# In this assembly Open CASCADE takes the wrong side of the loop of #314 in HEAD_BACK.stp, and finds the 34,450 mm² of
# a sphere of radius 60 that are not the face. For its mirror image, #243, it finds 10,789 mm², as we do for both.
AREA_ERRORS = {"s1-c5-214.stp": 2 * 34450.18 - 4 * math.pi * 60**2}


def problems(hodograph: str, model: Path, expected: dict[str, Any]) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "faces.jsonl")
        ran = subprocess.run([hodograph, "faces", model, "-o", path], capture_output=True, text=True, check=False)
        if ran.returncode != 0:
            return [f"exit status {ran.returncode}: {ran.stderr}"]
        rows = [json.loads(line) for line in path.read_text().splitlines()]
    found = []
    area, wanted = sum(row["area"] for row in rows), expected["area"] - AREA_ERRORS.get(model.name, 0.0)
    if abs(area - wanted) > AREA * wanted:
        found.append(f"the area is {area}, not {wanted}")
    box = [[pick(row["box"][end][k] for row in rows) for k in range(3)] for end, pick in enumerate((min, max))]
    off = max(abs(box[end][k] - expected["box"][end][k]) for end in range(2) for k in range(3))
    if off > BOX * math.dist(*expected["box"]) + expected["gap"]:
        found.append(f"the box is {box}, not {expected['box']}")
    if expected.get("volume"):
        volume = re.search(r"^Volume +([-\d.e]+)(?: mm³)?$", ran.stdout, re.MULTILINE)
        if not volume or abs(float(volume[1]) / expected["volume"] - 1) > VOLUME:
            found.append(f"the volume is {volume[1] if volume else 'not closed'}, not {expected['volume']}")
    return found
