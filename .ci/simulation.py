"""Holds `mesh --max-edge` to its angles and to TetGen, and 3MF files to lib3mf in its strict mode.

usage: simulation.py HODOGRAPH FOLDER [--wide | WORD]

FOLDER is as for corpus.py. It takes a spread of the real files, or with --wide all, or those with WORD in their names.
"""

import importlib
import json
import os
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

HODOGRAPH, FOLDER, WORD = sys.argv[1], Path(sys.argv[2]), "".join(sys.argv[3:])
STRIDE, SMALL = 10, 300_000
# The longest side as a share of the diagonal, the angle in degrees, and the share of triangles and of solids that must do.
LONGEST, LEAST_ANGLE, ENOUGH = 1 / 30, 20, 0.95
# Of one file's solids, only so many different ones are filled.
MOST_SOLIDS = 12
# The solids of these touch themselves along an edge, so no mesh of them is a manifold.
PINCHED = (
    "foostan_pj320a",
    "geouned_doblecodo",
    "lsdolab_simple_wing",
    "prusa3d_mini_z_bottom",
    "prusa3d_mini_z_carriage_rear",
)

# TetGen may crash or hang, so it has a process of its own. It keeps the surface as it is, and prints what it fills.
FILL = """
import sys, numpy as np, tetgen
given = np.load(sys.argv[1])
points, cells = tetgen.TetGen(given["points"], given["corners"].astype(np.int32)).tetrahedralize(switches="pYQ")[:2]
print(abs(np.linalg.det(points[cells[:, 1:4]] - points[cells[:, :1]])).sum() / 6)
"""


@dataclass
class Found:
    faults: list[str] = field(default_factory=list)
    shaped: float = 0
    triangles: int = 0
    filled: list[bool] = field(default_factory=list)


def mesh(model: Path, *flags: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([HODOGRAPH, "mesh", model, *map(str, flags)], capture_output=True, check=False, text=True)


def is_filled(triangles: NDArray[np.float64], scratch: Path) -> bool | None:
    """None if it is not closed."""
    points, corners = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
    corners = corners.reshape(-1, 3)
    sides = [np.sort(corners * len(points) + np.roll(corners, turn, axis=1), axis=None) for turn in (1, -1)]
    if not np.array_equal(sides[0], sides[1]):
        return None
    np.savez(scratch, points=points, corners=corners)
    try:
        ran = subprocess.run(
            [sys.executable, "-c", FILL, scratch], capture_output=True, check=True, timeout=120, cwd=scratch.parent
        )
    except subprocess.SubprocessError:
        return False
    # It fills any cavity too.
    return bool(float(ran.stdout.split()[-1]) >= 0.999 * np.linalg.det(triangles - points[0]).sum() / 6)


def faults_of_3mf(path: Path, triangles: int, is_manifold: bool) -> list[str]:
    lib3mf = importlib.import_module("lib3mf")
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    try:
        reader.ReadFromFile(str(path))
    except lib3mf.ELib3MFException as error:
        return [f"lib3mf refuses it: {error}"]
    faults, count, items = (
        [f"lib3mf warns: {reader.GetWarning(0)}"] if reader.GetWarningCount() else [],
        0,
        model.GetBuildItems(),
    )
    while items.MoveNext():
        own = model.GetMeshObjectByID(items.GetCurrent().GetObjectResourceID())
        count += own.GetTriangleCount()
        faults += [f"{own.GetName()} is not a manifold"] if is_manifold and not own.IsManifoldAndOriented() else []
    return faults[:3] + ([] if count == triangles else [f"lib3mf finds {count} triangles, and not {triangles}"])


def examine(model: Path) -> Found:
    found, box = Found(), json.loads((model.parent.parent / "expected" / f"{model.name}.json").read_text())["box"]
    longest = LONGEST * float(np.linalg.norm(np.subtract(*box)))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plain = json.loads(mesh(model, "-o", folder / "a.3mf", "--log", "-").stdout)
        is_manifold = plain["closed"] and not plain["status"] and not model.name.startswith(PINCHED)
        found.faults += faults_of_3mf(folder / "a.3mf", plain["triangles"], is_manifold)
        ran = mesh(model, "-o", folder / "solids", "--split", "solids", "--format", "stl", "--max-edge", longest)
        if ran.returncode > plain["status"] or ran.returncode == 1:
            found.faults.append(ran.stderr.strip()[:300])
        counts = set[int]()
        for path in sorted((folder / "solids").glob("*.stl")):
            facets = np.fromfile(path, [("numbers", "<f4", (4, 3)), ("spare", "<u2")], offset=84)
            triangles = facets["numbers"][:, 1:].astype(float)
            a, b, c = np.sort(np.linalg.norm(triangles - np.roll(triangles, 1, axis=1), axis=2)).T
            found.shaped += np.count_nonzero(b * b + c * c - a * a <= 2 * b * c * np.cos(np.radians(LEAST_ANGLE)))
            found.triangles += len(triangles)
            found.faults += [f"{path.name} has a side of {c.max()}"] if c.max() > longest else []
            if len(counts) < MOST_SOLIDS and len(triangles) not in counts:
                counts.add(len(triangles))
                found.filled += [own for own in [is_filled(triangles, folder / "solid.npz")] if own is not None]
    found.shaped /= max(found.triangles, 1)
    return found


def main() -> None:
    folders = [FOLDER / "corpus" / "step", FOLDER / "corpus" / "iges", FOLDER / "wide" / "models"]
    models = [own for folder in folders for own in sorted(folder.iterdir())]
    models = [own for own in models if (own.parent.parent / "expected" / f"{own.name}.json").exists()]
    if not WORD:
        models = [own for own in models if own.stat().st_size < SMALL][::STRIDE]
    elif WORD != "--wide":
        models = [own for own in models if WORD in own.name]
    everything = []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for model, own in zip(models, pool.map(examine, models), strict=True):
            filled = f"{sum(own.filled)} of {len(own.filled)} solids filled"
            print(f"{model.name}: {own.shaped:.1%} of {own.triangles} well shaped, {filled}", *own.faults, flush=True)
            everything.append(own)
    shaped, fills = statistics.median(own.shaped for own in everything), [it for own in everything for it in own.filled]
    print(f"simulation: {shaped:.1%} well shaped on the median file, and {sum(fills)} of {len(fills)} solids filled")
    sys.exit(any(own.faults for own in everything) or bool(min(shaped, statistics.mean(fills)) < ENOUGH))


if __name__ == "__main__":
    main()
