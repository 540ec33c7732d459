"""Has Open CASCADE check `distance`, `rays` and `render` on real files, on the CPU and the GPU.

usage: distances.py HODOGRAPH FOLDER [--wide | WORD]

FOLDER is as for corpus.py. It takes a spread of the files, or with --wide all that have expected values, or those with
WORD in their names. It also holds the kernels to their register budget, and to how few rows may be redone in f64.
"""

import importlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

HODOGRAPH, FOLDER, WORD = sys.argv[1], Path(sys.argv[2]), "".join(sys.argv[3:])

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.dont_write_bytecode = True
sys.path.insert(0, str(FOLDER / "tools"))
amd_stats, check_queries = map(importlib.import_module, ("amd_stats", "check_queries"))

# By default one file in so many is taken, of those under so many bytes, for which Open CASCADE needs only seconds.
STRIDE, SMALL = 12, 300_000
# The faults that are Open CASCADE's own. It reads the first file in inches. In the second its classifier puts points on
# the wrong side of a face, as the reference backend and a winding number on our mesh both show.
PEER_ERRORS = {
    "rhino2022_surface.igs": {"missed_a_nearer_point", "passed_through", "hole_or_crack"},
    "rhino8_boxed_sphere.stp": {"wrong_sign"},
}
# Gaps that Open CASCADE does not count. This file gives the rim of entity 155 twice: as a circle of radius 9.649138,
# which we follow, and in parameters as a spline that reaches 9.649244, which it follows.
UNCOUNTED_GAPS = {"sw2008_fuselage.igs": 1.06e-4}
MAX_SPILLED, MAX_INSTRUCTIONS, MAX_REDONE = 250, 10_000, 0.05


def expected_path(model: Path) -> Path:
    return model.parent.parent / "expected" / f"{model.name}.json"


def problems(model: Path) -> list[str]:
    expected, found = json.loads(expected_path(model).read_text()), []
    expected["gap"] += UNCOUNTED_GAPS.get(model.name, 0)
    for job in ("distance", "rays", "render"):
        for backend in ("cpu", "gpu"):
            faults = check_queries.check(HODOGRAPH, str(model), expected, job, ("--backend", backend))
            faults = {name: count for name, count in faults.items() if name not in PEER_ERRORS.get(model.name, ())}
            found += [f"{job} on {backend}: {faults}"] if faults else []
    return found


def over_budget() -> list[str]:
    bench = [HODOGRAPH, "bench", "examples/models/housing.step", "--count", "2000", "--json"]
    runs = [run for run in json.loads(subprocess.check_output(bench))["queries"] if run["backend"] == "gpu"]
    found = [f"too many rows are redone: {run}" for run in runs if run["redone_in_f64"] >= MAX_REDONE * run["count"]]
    kernels = [(name, own) for name, own in amd_stats.kernels(bench) if re.match("nearest|sides|first", name)]
    for name, own in kernels:
        print(f"{name}: {own['Spilled VGPRs']} registers spilled, {own['Instructions']} instructions", flush=True)
        if own["Spilled VGPRs"] > MAX_SPILLED or own["Instructions"] > MAX_INSTRUCTIONS:
            found.append(f"{name} is over its budget")
    return found + ([] if (len(runs), len(kernels)) == (2, 3) else ["not every kernel has run"])


def main() -> None:
    folders = [FOLDER / "corpus" / "step", FOLDER / "corpus" / "iges", FOLDER / "wide" / "models"]
    models = [model for folder in folders for model in sorted(folder.iterdir()) if expected_path(model).exists()]
    if not WORD:
        models = [model for model in models if model.stat().st_size < SMALL][::STRIDE]
    elif WORD != "--wide":
        models = [model for model in models if WORD in model.name]
    failed = 0
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        for model, found in zip(models, pool.map(problems, models), strict=True):
            failed += bool(found)
            print(f"{model.name}: {'; '.join(found) or 'ok'}", flush=True)
    faults = over_budget()
    print(*faults, f"queries: {len(models) - failed} passed, {failed} failed", sep="\n")
    sys.exit(failed > 0 or bool(faults) or not models)


if __name__ == "__main__":
    main()
