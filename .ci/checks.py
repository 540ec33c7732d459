"""Holds `solids`, the checks of `faces` and `clearance` to Open CASCADE, and to what other subcommands see.

usage: checks.py HODOGRAPH FOLDER [--wide | WORD]

FOLDER is as for corpus.py. It takes a spread of the files, or with --wide all that have expected values, or those with
WORD in their names.
"""

import importlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

HODOGRAPH, FOLDER, WORD = sys.argv[1], Path(sys.argv[2]), "".join(sys.argv[3:])

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.dont_write_bytecode = True
sys.path.insert(0, str(FOLDER / "tools"))
occt, occt_queries = map(importlib.import_module, ("occt", "occt_queries"))

# Volume, centroid and inertia.
Bulk = tuple[float, NDArray[np.float64], NDArray[np.float64]]

Row = dict[str, Any]

# By default one file in so many is taken.
STRIDE = 8
# An axis, along which many faces are upright, and a direction along which none is.
PULLS = [(0.0, 0.0, 1.0), (0.36, -0.48, 0.8)]
# The accuracy of mass properties. The area times the gap comes on top.
ACCURACY = 1e-5
# The expected normals have so many digits.
NORMAL_ROUNDING = 2e-6
# The cosine between two normals of one point of one face is over this.
SAME_NORMAL = 0.999
# Samples may be off a face by its gap. Within this share of its size, that changes no curvature.
SMALL_GAP = 1e-6
# The files whose mass properties are Open CASCADE's own error.
PEER_ERRORS = {
    # The file has one solid, with three more lumps listed as its voids. It makes four, whose volumes add up to ours.
    "geouned_doblecodo_1b0.stp",
    # It gives 732.19 and we 733.649. Its own meshes at 2e-3 and 5e-4 enclose 733.36 and 733.56.
    "rhino8_boxed_sphere.stp",
    # It gives 2298.563, and its own meshes 2296.41. Our meshes, which need no quadrature, tend to our 2298.469.
    "prusa3d_lcd_knob_608.stp",
}


def rows(job: str, model: Path, *flags: str) -> list[Row]:
    text = subprocess.check_output([HODOGRAPH, job, model, *flags, "-o", "-"], stderr=subprocess.DEVNULL)
    return [json.loads(line) for line in text.splitlines()]


def asked(job: str, model: Path, queries: NDArray[np.float64]) -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := f"{folder}/queries.npy", queries)
        return rows(job, model, "--points" if job == "distance" else "--rays", path)


def key(source: Row) -> tuple[str, int, int]:
    return source["file"], source["entity"], source["instance"]


def by_kronrod(solid: Any) -> Bulk:
    """By Open CASCADE's slower rule. Its usual one refines only for the volume, and can leave an inertia 6e-4 out."""
    found = occt_queries.GProp_GProps()
    occt_queries.BRepGProp.VolumePropertiesGK_s(solid, found, 1e-8, False, True, True, True)
    inertia = [[found.MatrixOfInertia().Value(i, j) for j in (1, 2, 3)] for i in (1, 2, 3)]
    return found.Mass(), np.array(found.CentreOfMass().Coord()), np.array(inertia)


def misfit(row: Row, bulk: Bulk) -> float:
    size, inertia = np.linalg.norm(np.ptp(row["box"], axis=0)), np.array(row["inertia"])
    of_centroid = float(np.linalg.norm(bulk[1] - row["centroid"]) / size)
    return max(
        abs(bulk[0] / float(row["volume"]) - 1), of_centroid, float(abs(bulk[2] - inertia).max() / abs(inertia).max())
    )


def mass_faults(model: Path, expected: Row) -> Iterator[str]:
    ours, shape = rows("solids", model), occt.read(str(model))
    theirs = list(
        zip(occt.parts_of(shape, occt_queries.TopAbs_SOLID), occt_queries.mass_properties(shape), strict=True)
    )
    if len(ours) != len(theirs):
        yield f"mass: {len(ours)} solids, and not {len(theirs)}"
        return
    for row in ours:
        solid, bulk = min(theirs, key=lambda own: misfit(row, own[1]))
        allowed = ACCURACY + row["area"] * expected["gap"] / row["volume"]
        if misfit(row, bulk) > allowed and (second := misfit(row, by_kronrod(solid))) > allowed:
            yield f"mass: solid {key(row['source'])[1:]} is {second:.1e} out"


def draft_faults(model: Path, expected: Row) -> Iterator[str]:
    samples = np.array(expected["samples"])
    nearest = asked("distance", model, samples[:, :3])
    margin = 1e-5 * np.linalg.norm(np.ptp(expected["box"], axis=0)) + expected["gap"]
    for pull in PULLS:
        faces = rows("faces", model, "--pull", ",".join(map(str, pull)))
        boxes, sines = np.array([row["box"] for row in faces]), np.sin([row["draft"] for row in faces])
        places = {key(row["source"]): place for place, row in enumerate(faces)}
        for sample, found in zip(samples, nearest, strict=True):
            # Where solids touch, the sample may be from the other face there.
            is_flush = sample[3:] @ found["normal"] < SAME_NORMAL and expected["oriented"]
            near = ((boxes[:, 0] - margin <= sample[:3]) & (sample[:3] <= boxes[:, 1] + margin)).all(axis=1)
            own = sines[near] if is_flush else sines[[places[key(found["source"])]]]
            sine = sample[3:] @ pull * (1 if expected["oriented"] else np.sign(sample[3:] @ found["normal"]))
            beyond = np.maximum(own[:, 0] - sine, sine - own[:, 1]).min()
            if beyond > NORMAL_ROUNDING:
                yield f"draft: a normal of face {key(found['source'])[1:]} is {beyond:.1e} out"


def radius_faults(model: Path) -> Iterator[str]:
    """No curvature that `curvature --trim` finds on a face is over that of its least radius."""
    faces = {key(row["source"]): row for row in rows("faces", model, "--with", "radii")}
    for sample in rows("curvature", model, "--trim", "--grid", "3"):
        face = faces[key(sample["source"])]
        size = np.linalg.norm(np.ptp(face["box"], axis=0))
        if sample["principal"] and not face["degenerate"] and face["gap"] <= SMALL_GAP * size:
            flat = 1e-3 / size
            for way, bend in ("concave", sample["principal"][0]), ("convex", -sample["principal"][1]):
                radius = face["least_radius"][way]
                if bend - sample["principal_error"] > (flat if radius is None else 1.0001 / max(radius, 1e-300)):
                    yield f"radius: face {key(face['source'])[1:]} is {way} by {1 / bend:.5g}, and not {radius}"


def expected_path(model: Path) -> Path:
    return model.parent.parent / "expected" / f"{model.name}.json"


def problems(model: Path) -> list[str]:
    expected = json.loads(expected_path(model).read_text())
    is_weighed = expected["closed"] and model.name not in PEER_ERRORS
    return [
        *draft_faults(model, expected),
        *radius_faults(model),
        *(mass_faults(model, expected) if is_weighed else []),
    ]


def main() -> None:
    folders = [FOLDER / "corpus" / "step", FOLDER / "corpus" / "iges", FOLDER / "wide" / "models"]
    models = [model for folder in folders for model in sorted(folder.iterdir()) if expected_path(model).exists()]
    models = [model for model in models if WORD == "--wide" or WORD in model.name][:: 1 if WORD else STRIDE]
    failed = 0
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        for model, found in zip(models, pool.map(problems, models), strict=True):
            failed += bool(found)
            print(f"{model.name}: {len(found) or 'no'} faults", *found[:4], sep="; ", flush=True)
    verdicts = [row["verdict"] for row in rows("clearance", folders[0] / "occt61_as1_asm.stp")]
    failed += "touching" not in verdicts or "clash" in verdicts
    print(f"checks: {len(models)} files, {failed} failed")
    sys.exit(failed > 0 or not models)


if __name__ == "__main__":
    main()
