"""Measures `hodograph mesh` on one thread: at a tenth of the tolerance, and beside Open CASCADE.

usage: meshing.py HODOGRAPH [MODEL...]      (STEP or IGES models need: pip install cadquery-ocp-novtk)

Times are CPU seconds to read, mesh and write STL. Only ours include starting up.
"""

import statistics
import sys
import tempfile
from pathlib import Path

import open_cascade
import timing

# The tolerance of the comparison, as a share of each model's diagonal.
SHARE = 1e-4
EXAMPLES = Path(__file__).parent.parent / "examples/models"
STL_HEADER_BYTES, STL_TRIANGLE_BYTES = 84, 50


def triangles(stl: Path) -> int:
    return (stl.stat().st_size - STL_HEADER_BYTES) // STL_TRIANGLE_BYTES


def mesh(hodograph: str, model: Path, tolerance: float, stl: Path) -> timing.Cost:
    return timing.run(hodograph, "mesh", model, "--tolerance", repr(tolerance), "-o", str(stl))


def growth(hodograph: str, stl: Path) -> None:
    for name, tolerance in (("housing.step", 1e-3), ("jug.obj", 5e-3)):
        for finer in (1, 10):
            seconds, megabytes = mesh(hodograph, EXAMPLES / name, tolerance / finer, stl)
            print(f"{name} at {tolerance / finer:g}: {triangles(stl):,} triangles, {seconds:.2f} s, {megabytes:.0f} MB")


def compare(hodograph: str, models: list[Path], stl: Path) -> None:
    times, counts = [], []
    for model in models:
        peer = open_cascade.Model(model)
        tolerance = SHARE * peer.diagonal()
        theirs, their_count = peer.reading_seconds + peer.mesh(tolerance, stl), triangles(stl)
        ours, our_count = mesh(hodograph, model, tolerance, stl).seconds, triangles(stl)
        times.append((ours, theirs))
        counts.append((our_count, their_count))
        print(f"{model.name:32} {ours:6.3f} s against {theirs:6.3f}, {our_count:7,} against {their_count:7,}")
    timing.print_speeds(times)
    (our_count, their_count), shares = map(sum, zip(*counts, strict=True)), [own / other for own, other in counts]
    print(f"triangles: {our_count:,} against {their_count:,}; ", end="")
    print(f"by file: median {statistics.median(shares):.2f}×, most {max(shares):.2f}×")


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    hodograph, models = sys.argv[1], [Path(model) for model in sys.argv[2:]]
    with tempfile.TemporaryDirectory() as folder:
        stl = Path(folder, "mesh.stl")
        growth(hodograph, stl)
        if models:
            compare(hodograph, models, stl)


if __name__ == "__main__":
    main()
