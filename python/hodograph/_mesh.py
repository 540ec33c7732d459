"""Watertight meshes within a proved tolerance."""

import math
import os
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import Unit, caller, integer
from ._errors import InvalidError
from ._geometry import Geometry, given
from ._model import Reading, StrPath
from ._outputs import filling, replacing
from ._rows import Rows
from ._tables import rows_of
from ._tree import Occurrence, tree_of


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
        face_rows: Each face's `source`, `surface`, number of `triangles`, proved `error`, `gap`, `tolerance` and
            `color`, which is red, green, blue and opacity where `has_color`.
        tolerance: The one that was asked for, or the default, or that which a budget came to.
        faults: Each face that is missing or beyond the promise, and each solid whose mesh is not closed.
        closed: Whether no face is missing, and every shell's mesh is closed.
        parameters: (V, 2) each vertex's u and v on its face, as `face_grids` has them.
        edge_points: (P, 3) the polylines of all the edges, seams too. Each point is a vertex, bit for bit.
        edge_numbers: (P,) the edge that each is on.
        tree: The roots of the assembly, whose `rows` are those of `face_rows`.
    """

    vertices: NDArray[np.float64]
    normals: NDArray[np.float32]
    triangles: NDArray[np.uint32]
    faces: NDArray[np.intp]
    face_rows: Rows
    tolerance: float
    faults: list[Exception]
    closed: bool = False
    parameters: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 2)))
    edge_points: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 3)))
    edge_numbers: NDArray[np.uint64] = field(default_factory=lambda: np.empty(0, np.uint64))
    tree: list[Occurrence] = field(default_factory=list)

    @cached_property
    def edges(self) -> list[NDArray[np.float64]]:
        """Each edge's polyline, as (k, 3)."""
        return np.split(self.edge_points, np.flatnonzero(np.diff(self.edge_numbers, prepend=-1)))[1:]

    def __repr__(self) -> str:
        return f"<Mesh of {len(self.triangles)} triangles on {len(self.face_rows)} faces, within {self.tolerance:.3g}>"


def mesh(
    geometry: Geometry,
    tolerance: float | str | None = None,
    *,
    triangles: int | None = None,
    max_angle: float | None = None,
    max_edge: float | str | None = None,
    max_triangles: int = 20_000_000,
    require_closed: bool = False,
    output: StrPath | None = None,
    format: Literal["glb", "stl", "obj", "3mf"] | None = None,
    split: Literal["parts", "solids"] | None = None,
    tree: bool = False,
    edges: bool = False,
    compress: bool = False,
    up: Literal["y", "z"] | None = None,
    skip_hidden: bool = False,
    encoding: str | None = None,
    homogeneous: bool = False,
    units: Unit = "mm",
    threads: int | None = None,
) -> Mesh:
    """Meshes the trimmed faces of one model, as `hodograph mesh` does. Each fault is a `SkippedWarning`.

    Args:
        geometry: A path, a `Model`, or any number of patches and `Nurbs` surfaces, which are joined where they meet.
        tolerance: The greatest distance between a face and its triangles: a length, or text such as "0.1mm" or "0.1%"
            of the diagonal. The last is the default.
        triangles: In place of a tolerance, a budget for the triangles.
        max_angle: The most degrees that an edge or a normal may turn along one side of a triangle. The default is 15.
        max_edge: The longest side of a triangle. Triangles are then well shaped too.
        max_triangles: Fail if it takes more, with every placement counted.
        require_closed: Count an open shell as a fault, which says where its free edges are.
        output: Also write a .glb, .stl, .obj or .3mf file. It appears whole or not at all, and never replaces a model.
            An OBJ's colours go in a .mtl beside it.
        format: That of the output, in place of its extension. The default with `split` is "glb".
        split: Make the output a folder, with a file for each part, or for each solid at each placement.
        tree: Nest glTF's nodes as the assembly does. `Mesh.tree` is there in any case.
        edges: Write the faces' edges as lines, in glTF or OBJ.
        compress: Quantise and compress glTF, within the tolerance.
        up: The model's axis that is to be up in glTF.
        skip_hidden: As for `read`, and so is `encoding`.
        homogeneous: The x, y and z of nets with weights are premultiplied by them.
        units: What STEP and IGES lengths are converted to, and the unit of `tolerance`.
        threads: How many threads to use. The default is one for each core.

    Raises:
        InvalidError: No face can be meshed.
        LimitError: It would take too many triangles. The message names a tolerance that would do.
    """
    if tolerance is not None and triangles is not None:
        raise InvalidError("give a tolerance or a budget of triangles, and not both")
    fineness: _native._Fineness = {
        "tolerance": tolerance,
        "triangles": None if triangles is None else integer("triangles", triangles, 1, 500_000_000),
        "max_radians": None if max_angle is None else math.radians(max_angle),
        "max_edge": max_edge,
        "max_triangles": integer("max_triangles", max_triangles, 1, 500_000_000),
        "require_closed": bool(require_closed),
    }
    chosen = format or ("glb" if split or output is None else Path(output).suffix.lower()[1:])
    if output is None and (format or split or compress or up):
        raise InvalidError("format, split, compress and up are for an output, and there is none")
    if output is not None and chosen not in ("glb", "stl", "obj", "3mf"):
        raise InvalidError("the output must end in .glb, .stl or .obj, or in .3mf", os.fspath(output))
    reading = Reading(units, homogeneous=homogeneous, faces=True, skip_hidden=skip_hidden, encoding=encoding)
    with nullcontext() if output is None else (filling if split else replacing)(output, threads) as names:
        writing: _native._Writing | None = None
        if names is not None:
            writing = {
                "path": names[0],
                "name": names[1],
                "format": chosen,
                "split": split,
                "tree": bool(tree),
                "edges": bool(edges),
                "compress": bool(compress),
                "up": up,
            }
        tables, faults, model, closed = _native.mesh(
            caller(threads), given(geometry, reading, threads), fineness, writing
        )
    faces, vertices, corners, polylines = map(rows_of, tables)
    return Mesh(
        vertices=vertices["point"],
        normals=vertices["normal"],
        triangles=corners["corners"],
        faces=np.repeat(np.arange(len(faces)), faces["triangles"].astype(np.intp)),
        face_rows=faces,
        tolerance=float(faces["tolerance"][0]),
        faults=faults,
        closed=closed,
        parameters=vertices["parameters"],
        edge_points=polylines["point"],
        edge_numbers=polylines["edge"],
        tree=tree_of(model),
    )
