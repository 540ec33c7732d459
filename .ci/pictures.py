"""Compares what a device draws of each model with what the CPU's rays see.

usage: pictures.py HODOGRAPH FOLDER [--wide]

FOLDER is as for corpus.py. It takes its awkward cases, and with --wide its real files too.
"""

import math
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

HODOGRAPH, FOLDER = sys.argv[1], Path(sys.argv[2])
SIZE, FOV = (160, 120), 30
# A pixel is wrong if it is so many pixels' widths before or behind all the rays round it. That allows for a face at a
# grazing angle, and for the gaps of any file here.
SLACK = 8
# Beside an outline, or a wall thinner than a pixel, the rays round a pixel say little. So this many may be wrong.
MOST_WRONG = 12


def distances(model: Path, backend: str, folder: Path) -> NDArray[np.float64] | None:
    """None if the model is refused."""
    out, size = folder / f"{backend}.npy", "x".join(map(str, SIZE))
    flags = ["--backend", backend, "--size", size, "--fov", str(FOV), "--buffers", str(out), "-o", f"{out}.png"]
    status = subprocess.run([HODOGRAPH, "render", model, *flags], capture_output=True, check=False).returncode
    if status not in (0, 1, 3):
        sys.exit(f"{model}: status {status} on {backend}")
    return None if status == 1 else np.asarray(np.load(out)["distance"])


def problem(model: Path, folder: Path) -> str | None:
    drawn, cast = (distances(model, backend, folder) for backend in ("gpu", "cpu"))
    if drawn is None or cast is None:
        return None if drawn is cast else "only one backend refuses it"
    around = np.lib.stride_tricks.sliding_window_view(np.pad(cast, 1, mode="edge"), (3, 3))
    slack = 1 + SLACK * 2 * math.tan(math.radians(FOV / 2)) / SIZE[1]
    behind, before = drawn > slack * around.max(axis=(2, 3)), slack * drawn < around.min(axis=(2, 3))
    wrong = f"{behind.sum()} pixels are behind the rays and {before.sum()} before them"
    return wrong if behind.sum() + before.sum() > MOST_WRONG else None


def main() -> None:
    folders = ["cases", "corpus", "wide/models"] if "--wide" in sys.argv else ["cases"]
    found = (path for name in folders for path in sorted((FOLDER / name).rglob("*")))
    models = [path for path in found if path.suffix.lower() in (".step", ".stp", ".igs", ".iges", ".obj", ".bpt")]
    with tempfile.TemporaryDirectory() as folder:
        problems = [f"{model.name}: {own}" for model in models if (own := problem(model, Path(folder)))]
    print(*problems, f"pictures: {len(models) - len(problems)} passed, {len(problems)} failed", sep="\n")
    sys.exit(bool(problems) or not models)


if __name__ == "__main__":
    main()
