"""Watertight meshes within a proved tolerance."""

import math
import os
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import Unit, caller, integer
from ._errors import InvalidError
from ._geometry import Geometry, given
from ._model import Reading, StrPath
from ._outputs import replacing
from ._rows import Rows
from ._tables import rows_of


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """The triangles of a model, with every placement applied.

    Unless a face is among the `faults`, every point of its triangles is within the tolerance plus its gap of the
    face, and every point of the face within the same of its triangles.

    Attributes:
        vertices: (V, 3). Each face has its own, and where faces meet they are equal bit for bit.
        normals: (V, 3) the surface's outward unit normals.
        triangles: (T, 3) places in `vertices`, anticlockwise seen from outside.
        faces: (T,) each triangle's face, as a row of `face_rows` and of `hodograph.faces`.
        face_rows: Each face's `source`, `surface`, number of `triangles`, proved `error`, `gap` and `tolerance`.
        tolerance: The one that was asked for, or the default.
        faults: Each face that is missing or beyond the promise, and each solid whose mesh is not closed.
    """

    vertices: NDArray[np.float64]
    normals: NDArray[np.float32]
    triangles: NDArray[np.uint32]
    faces: NDArray[np.intp]
    face_rows: Rows
    tolerance: float
    faults: list[Exception]

    def __repr__(self) -> str:
        return f"<Mesh of {len(self.triangles)} triangles on {len(self.face_rows)} faces, within {self.tolerance:.3g}>"


def mesh(
    geometry: Geometry,
    tolerance: float | None = None,
    *,
    max_angle: float = 15.0,
    max_triangles: int = 20_000_000,
    output: StrPath | None = None,
    homogeneous: bool = False,
    units: Unit = "mm",
    threads: int | None = None,
) -> Mesh:
    """Meshes the trimmed faces of one model, as `hodograph mesh` does. Each fault is a `SkippedWarning`.

    Args:
        geometry: A path, a `Model`, or any number of patches and `Nurbs` surfaces, which are joined where they meet.
        tolerance: The greatest distance between a face and its triangles. The default is 1/1000 of the diagonal.
        max_angle: The most degrees that an edge or a normal may turn along one side of a triangle.
        max_triangles: Fail if it takes more, with every placement counted.
        output: Also write a .glb, .stl or .obj file. It appears whole or not at all, and never replaces a model.
        homogeneous: The x, y and z of nets with weights are premultiplied by them.
        units: What STEP and IGES lengths are converted to, and the unit of `tolerance`.
        threads: How many threads to use. The default is one for each core.

    Raises:
        InvalidError: No face can be meshed.
        LimitError: It would take too many triangles. The message names a tolerance that would do.
    """
    most = integer("max_triangles", max_triangles, 1, 500_000_000)
    reading, angle = Reading(units, homogeneous=homogeneous, faces=True), math.radians(max_angle)
    if output is not None and Path(output).suffix.lower() not in (".glb", ".stl", ".obj"):
        raise InvalidError("the output must end in .glb, .stl or .obj", os.fspath(output))
    with nullcontext() if output is None else replacing(output, threads) as names:
        tables, faults = _native.mesh(caller(threads), given(geometry, reading, threads), tolerance, angle, most, names)
    faces, vertices, triangles = map(rows_of, tables)
    return Mesh(
        vertices=vertices["point"],
        normals=vertices["normal"],
        triangles=triangles["corners"],
        faces=np.repeat(np.arange(len(faces)), faces["triangles"].astype(np.intp)),
        face_rows=faces,
        tolerance=float(faces["tolerance"][0]),
        faults=faults,
    )
