"""Compares what a device draws of each model with what the CPU's rays see.

usage: pictures.py HODOGRAPH FOLDER [--wide]

FOLDER is as for corpus.py. It takes its awkward cases, and with --wide its real files too.
"""

import math
import re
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
PIXEL = 2 * math.tan(math.radians(FOV / 2)) / SIZE[1]
Array = NDArray[np.float64]


def rendered(model: Path, backend: str, folder: Path) -> tuple[Array, Array] | None:
    """Each pixel's distance, and the eye, the target and the way up. None if the model is refused."""
    out, size = folder / f"{backend}.npy", "x".join(map(str, SIZE))
    flags = ["--backend", backend, "--size", size, "--fov", str(FOV), "--buffers", str(out), "-o", f"{out}.png"]
    ran = subprocess.run([HODOGRAPH, "render", model, *flags], capture_output=True, check=False, text=True)
    if ran.returncode not in (0, 1, 3):
        sys.exit(f"{model}: status {ran.returncode} on {backend}")
    view = [own.split(",") for own in re.findall(r"--(?:eye|target|up)=(\S+)", ran.stdout)]
    return None if ran.returncode == 1 else (np.load(out)["distance"], np.array(view, dtype=np.float64))


def off_the_faces(model: Path, drawn: Array, view: Array, chosen: NDArray[np.bool_], folder: Path) -> int:
    """How many of the chosen pixels are over their own width from any face. Rays may miss one that is thinner."""
    (eye, target, up), (y, x) = view, np.nonzero(chosen)
    forward = (target - eye) / np.linalg.norm(target - eye)
    ways = forward + PIXEL * (
        np.outer(x + 0.5 - SIZE[0] / 2, np.cross(forward, up)) - np.outer(y + 0.5 - SIZE[1] / 2, up)
    )
    np.save(folder / "points.npy", eye + ways * (drawn[chosen] / np.linalg.norm(ways, axis=1))[:, None])
    flags = ["--points", f"{folder}/points.npy", "-o", f"{folder}/found.npy"]
    subprocess.run([HODOGRAPH, "distance", model, *flags], capture_output=True, check=False)
    return int(np.count_nonzero(~(abs(np.load(folder / "found.npy")["distance"]) <= PIXEL * drawn[chosen])))


def problem(model: Path, folder: Path) -> str | None:
    on_gpu, on_cpu = (rendered(model, backend, folder) for backend in ("gpu", "cpu"))
    if on_gpu is None or on_cpu is None:
        return None if on_gpu is on_cpu else "only one backend refuses it"
    (drawn, view), slack = on_gpu, 1 + SLACK * PIXEL
    around = np.lib.stride_tricks.sliding_window_view(np.pad(on_cpu[0], 1, mode="edge"), (3, 3))
    behind, before = np.sum(drawn > slack * around.max(axis=(2, 3))), slack * drawn < around.min(axis=(2, 3))
    off = off_the_faces(model, drawn, view, before, folder) if before.any() else 0
    return f"{behind} pixels are behind the rays and {off} off the faces" if behind + off > MOST_WRONG else None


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
