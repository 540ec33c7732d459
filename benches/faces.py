"""Measures `hodograph faces` on one thread: beside Open CASCADE's reading alone, and at ten times the size.

usage: faces.py HODOGRAPH [MODEL...]      (STEP or IGES models need: pip install cadquery-ocp-novtk)

Times are CPU seconds, the best of three runs. Ours are those of the whole process, which writes its rows;
Open CASCADE's are those of ReadFile and TransferRoots only.
"""

import math
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import open_cascade
import timing

RUNS = 3
Point = tuple[float, float, float]


def ours(hodograph: str, model: Path) -> timing.Cost:
    return min(timing.run(hodograph, "faces", model, "--backend", "cpu", "-o", "-") for _ in range(RUNS))


def theirs(model: Path) -> float:
    return min(open_cascade.Model(model).reading_seconds for _ in range(RUNS))


class Step:
    """Writes entities as they are made. Each method returns the reference to its last."""

    def __init__(self, write: Callable[[str], object]) -> None:
        self.write, self.count = write, 0

    def add(self, entity: str) -> str:
        self.count += 1
        self.write(f"#{self.count}={entity};\n")
        return f"#{self.count}"

    def point(self, point: Point) -> str:
        return self.add(f"CARTESIAN_POINT('',{point})")

    def frame(self, origin: Point) -> str:
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.point(origin)},$,$)")

    def circle(self, x: float, y: float, z: float, radius: float) -> str:
        vertex = self.add(f"VERTEX_POINT('',{self.point((x + radius, y, z))})")
        curve = self.add(f"CIRCLE('',{self.frame((x, y, z))},{radius})")
        return self.add(f"EDGE_CURVE('',{vertex},{vertex},{curve},.T.)")

    def face(self, surface: str, loops: list[tuple[list[str], bool]], same_sense: bool) -> str:
        bounds = []
        for edges, forward in loops:
            uses = ",".join(self.add(f"ORIENTED_EDGE('',*,*,{edge},.T.)") for edge in edges)
            ring = self.add(f"EDGE_LOOP('',({uses}))")
            bounds.append(self.add(f"FACE_BOUND('',{ring},.{'FT'[forward]}.)"))
        return self.add(f"ADVANCED_FACE('',({','.join(bounds)}),{surface},.{'FT'[same_sense]}.)")

    def disc(self, x: float, radius: float, holes: list[tuple[float, float]]) -> str:
        """A solid disc, with a hole of radius 0.3 at each of `holes` from its centre."""
        centres = [(x, 0.0, radius)] + [(x + a, b, 0.3) for a, b in holes]
        low, high = ([self.circle(a, b, z, size) for a, b, size in centres] for z in (0.0, 1.0))
        faces = []
        for z, rims in ((0.0, low), (1.0, high)):
            loops = [([rim], (k == 0) == (z > 0)) for k, rim in enumerate(rims)]
            faces.append(self.face(self.add(f"PLANE('',{self.frame((x, 0.0, z))})"), loops, z > 0))
        for k, (a, b, size) in enumerate(centres):
            wall = self.add(f"CYLINDRICAL_SURFACE('',{self.frame((a, b, 0.0))},{size})")
            faces.append(self.face(wall, [([low[k]], k == 0), ([high[k]], k != 0)], k == 0))
        shell = self.add(f"CLOSED_SHELL('',({','.join(faces)}))")
        return self.add(f"MANIFOLD_SOLID_BREP('',{shell})")


def washers(step: Step, scale: int) -> list[str]:
    return [step.disc(3.0 * k, 1.0, [(0.0, 0.0)]) for k in range(1000 * scale)]


def sieve(step: Step, scale: int) -> list[str]:
    side = math.ceil(math.sqrt(2000 * scale))
    return [step.disc(0.0, float(side), [(k % side - side / 2, k // side - side / 2) for k in range(2000 * scale)])]


def star(step: Step, scale: int) -> list[str]:
    """One face on a flat bicubic of 17 × 17 patches, whose loop zigzags."""
    count = 4000 * scale
    angles = [(math.tau * k / count, 6.0 + k % 2 / scale) for k in range(count)]
    corners = [step.point((radius * math.cos(angle), radius * math.sin(angle), 0.0)) for angle, radius in angles]
    vertices = [step.add(f"VERTEX_POINT('',{corner})") for corner in corners]
    lines = [step.add(f"POLYLINE('',({corners[k - 1]},{corners[k]}))") for k in range(count)]
    edges = [step.add(f"EDGE_CURVE('',{vertices[k - 1]},{vertices[k]},{lines[k]},.T.)") for k in range(count)]
    rows = [",".join(step.point((i - 9.5, j - 9.5, 0.0)) for j in range(20)) for i in range(20)]
    surface = step.add(f"QUASI_UNIFORM_SURFACE('',3,3,(({'),('.join(rows)})),.UNSPECIFIED.,.F.,.F.,.F.)")
    return [step.face(surface, [(edges, True)], True)]


def generate(path: Path, shape: Callable[[Step, int], list[str]], scale: int) -> None:
    with path.open("w") as file:
        file.write("ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n")
        step = Step(file.write)
        items, context = ",".join(shape(step, scale)), step.add("GEOMETRIC_REPRESENTATION_CONTEXT('','',3)")
        step.add(f"ADVANCED_BREP_SHAPE_REPRESENTATION('',({items}),{context})")
        file.write("ENDSEC;\nEND-ISO-10303-21;\n")


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    hodograph, models = sys.argv[1], [Path(model) for model in sys.argv[2:]]
    shapes = {"4,000 faces": washers, "2,000 holes in a face": sieve, "4,000 edges on a spline": star}
    with tempfile.TemporaryDirectory() as folder:
        for name, shape in shapes.items():
            figures, path = [], Path(folder, "model.step")
            for scale in (1, 10):
                generate(path, shape, scale)
                figures.append(ours(hodograph, path))
            (seconds, megabytes), (more_seconds, more_megabytes) = figures
            print(f"{name:24} {seconds:.3f} s, {megabytes:.0f} MB; ten times that: ", end="")
            print(f"{more_seconds / seconds:.1f}× the time, {more_megabytes / megabytes:.1f}× the memory", flush=True)
    pairs = [(ours(hodograph, model).seconds, theirs(model)) for model in models]
    for model, (own, other) in zip(models, pairs, strict=True):
        print(f"{model.name:40} {own:7.3f} s {other:7.3f} s {other / own:6.1f}×")
    if pairs:
        timing.print_speeds(pairs)


if __name__ == "__main__":
    main()
