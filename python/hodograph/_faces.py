"""Trimmed faces: their measures, and grids over them for learning."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import BACKENDS, CONE, Backend, Table, Unit, choice, integer
from ._errors import blaming
from ._geometry import Geometry, Input
from ._model import Reading
from ._rows import Rows

# As in a .npy file, unless a face has more.
NEIGHBORS = 64


def faces(
    geometry: Geometry,
    *,
    homogeneous: bool = False,
    units: Unit = "mm",
    backend: Backend = "auto",
    threads: int | None = None,
) -> Rows:
    """Every trimmed face at every placement, as `hodograph faces` gives it. A net or a `Nurbs` is one face.

    The arguments are those of `analyze`.

    Returns:
        A row for each: `source`, `surface` (b"plane", b"cylinder" and so on), `area`, `box`, `normal_cone`, `gap`,
        `faulty` and `degenerate`. The first `neighbor_count` of its `neighbors` are the entities of the faces that
        share an edge.
    """
    name = choice("backend", backend, BACKENDS)
    given = Input(geometry, Reading(units, homogeneous=homogeneous, faces=True), threads)
    with blaming(given.file):
        table = Table(_native.faces(given.caller, given.models(), name))
    counts = table.column("neighbor_count", "u8")
    neighbors = np.zeros((len(counts), max(NEIGHBORS, int(counts.max()))), "u8")
    starts = np.cumsum(counts, dtype=np.intp) - counts.astype(np.intp)
    rows = np.repeat(np.arange(len(counts)), counts.astype(np.intp))
    neighbors[rows, np.arange(len(rows)) - starts[rows]] = table.column("neighbors", "u8")
    return Rows(
        {
            "source": table.source(),
            "surface": table.column("surface", "S10"),
            "area": table.column("area", "f8"),
            "box": table.column("box", "f8", 2, 3),
            "normal_cone": table.column("normal_cone", CONE),
            "gap": table.column("gap", "f8"),
            "neighbors": neighbors,
            "neighbor_count": counts,
            "faulty": table.column("faulty", "?"),
            "degenerate": table.column("degenerate", "?"),
        },
        table.stats,
    )


@dataclass(frozen=True, eq=False, repr=False)
class FaceGrids:
    """An N × N grid on each of F faces, in the order of `faces`, and the graph of the faces. Nothing in it is NaN.

    Attributes:
        source: (F,) `file`, `entity` and `instance`.
        surface: (F,) b"plane", b"cylinder" and so on.
        parameters: (F, N, N, 2) u and v. The step along axis 1, crossed with that along axis 2, points outward.
        points: (F, N, N, 3) on the surface, inside the trim or not.
        normals: (F, N, N, 3) outward unit normals, or 0 where there is none.
        principal: (F, N, N, 2) curvatures, the greater first. They are negative where the face is convex.
        has_curvature: (F, N, N) false where the curvature is undefined and given as 0, as at a cone's apex.
        mask: (F, N, N) true inside the trim and on its boundary.
        adjacency: (2, E) the numbers of the faces that share an edge, each pair once in each order.
        edge_points: (E, N, 3) along the longest edge of each pair, with the first face on the left.
        edge_tangents: (E, N, 3) unit tangents there.
    """

    source: Rows
    surface: NDArray[np.bytes_]
    parameters: NDArray[np.float64]
    points: NDArray[np.float64]
    normals: NDArray[np.float64]
    principal: NDArray[np.float64]
    has_curvature: NDArray[np.bool_]
    mask: NDArray[np.bool_]
    adjacency: NDArray[np.int64]
    edge_points: NDArray[np.float64]
    edge_tangents: NDArray[np.float64]

    @property
    def gaussian(self) -> NDArray[np.float64]:
        """(F, N, N) Gaussian curvatures."""
        return self.principal[..., 0] * self.principal[..., 1]

    @property
    def mean(self) -> NDArray[np.float64]:
        """(F, N, N) mean curvatures."""
        return 0.5 * (self.principal[..., 0] + self.principal[..., 1])

    @property
    def features(self) -> NDArray[np.float32]:
        """(F, N, N, 7) point, normal and mask: the nodes of UV-Net's graph."""
        return np.concatenate([self.points, self.normals, self.mask[..., None]], axis=-1, dtype=np.float32)

    @property
    def edge_features(self) -> NDArray[np.float32]:
        """(E, N, 6) point and tangent: the edges of UV-Net's graph."""
        return np.concatenate([self.edge_points, self.edge_tangents], axis=-1, dtype=np.float32)

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        size = self.points.shape[1]
        return f"<{size} × {size} grids on {len(self)} faces, with {self.adjacency.shape[1] // 2} adjacent pairs>"


def face_grids(
    geometry: Geometry, grid: int = 10, *, homogeneous: bool = False, units: Unit = "mm", threads: int | None = None
) -> FaceGrids:
    """Points, normals, curvature and a trimming mask on each face, with the faces' adjacency, as UV-Net takes them.

    Each face has `grid` × `grid` samples, evenly spaced over the least rectangle of parameters that holds it. On a
    cylinder, a cone, a sphere or a torus those are true angles. The other arguments are those of `analyze`.
    """
    size = integer("grid", grid, 2, 1024)
    given = Input(geometry, Reading(units, homogeneous=homogeneous, faces=True), threads)
    with blaming(given.file):
        table = Table(_native.face_grids(given.caller, given.models(), size))
    numbers, flags = table.column("numbers", "f8", size, size, 10), table.column("flags", "?", size, size, 2)
    borders = table.column("borders", "f8", size, 2, 3)
    return FaceGrids(
        source=table.source(),
        surface=table.column("surface", "S10"),
        parameters=numbers[..., 8:],
        points=numbers[..., :3],
        normals=numbers[..., 3:6],
        principal=numbers[..., 6:8],
        has_curvature=flags[..., 1],
        mask=flags[..., 0],
        adjacency=table.column("pairs", "i8", 2).T,
        edge_points=borders[:, :, 0],
        edge_tangents=borders[:, :, 1],
    )
