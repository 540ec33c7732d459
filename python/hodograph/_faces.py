"""Trimmed faces: their measures, and grids over them for learning."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import Backend, Unit, caller, integer
from ._errors import InvalidError
from ._geometry import Geometry, given, real
from ._model import Reading, StrPath
from ._outputs import reported
from ._rows import Rows
from ._tables import rows_of


def faces(
    geometry: Geometry,
    *,
    pull: ArrayLike | None = None,
    radii: bool = False,
    thickness: bool = False,
    report: StrPath | None = None,
    encoding: str | None = None,
    homogeneous: bool = False,
    units: Unit = "mm",
    backend: Backend = "auto",
    threads: int | None = None,
) -> Rows:
    """Every trimmed face at every placement, as `hodograph faces` gives it. A net or a `Nurbs` is one face.

    Args:
        geometry: As for `analyze`, and so are the last four.
        pull: The direction in which a mould opens. It adds `draft`, `undercut` and `undercut_at`.
        radii: Add `least_radius`, whose `concave` or `convex` is infinite where a face never bends that way.
        thickness: Add `thickness` and `thickness_at`.
        report: Where to write a page on which to turn the model, coloured by those.
        encoding: As for `read`.

    Returns:
        A row for each: `source`, `surface` (b"plane", b"cylinder" and so on), `area`, `box`, `normal_cone`, `gap`,
        `faulty` and `degenerate`. The first `neighbor_count` of its `neighbors` are the entities of the faces that
        share an edge. Its `shape` has an `origin`, an `axis`, `radii` and a `half_angle`, and the file gives its
        `part`, `solid`, `name` and `color`. What it lacks is 0 or empty, and `has_axis` and so on is false.
    """
    if pull is not None and np.shape(pull) != (3,):
        raise InvalidError(f"pull must be three numbers, not {np.shape(pull)}")
    checks = None if pull is None else real(pull, "pull").astype(float).tolist(), bool(radii), bool(thickness)
    reading = Reading(units, homogeneous=homogeneous, faces=True, encoding=encoding)
    on = caller(threads), given(geometry, reading, threads)
    return reported(report, threads, lambda page: _native.faces(*on, checks, page, str(backend)))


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
    size, reading = integer("grid", grid, 2, 1024), Reading(units, homogeneous=homogeneous, faces=True)
    rows, borders = map(rows_of, _native.face_grids(caller(threads), given(geometry, reading, threads), size))
    return FaceGrids(
        **{field.name: rows[field.name] for field in fields(FaceGrids) if field.name in rows},
        adjacency=borders["faces"].astype(np.int64).T,
        edge_points=borders["points"].reshape(-1, size, 3),
        edge_tangents=borders["tangents"].reshape(-1, size, 3),
    )
