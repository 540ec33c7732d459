"""Bounds and nets for every Bézier piece."""

import math
from collections.abc import Iterable
from typing import Any, Literal

from . import _native
from ._calls import Backend, Unit, caller, integer
from ._errors import InvalidError
from ._geometry import Geometry, given
from ._model import Reading
from ._rows import Rows
from ._tables import rows_of


def analyze(
    geometry: Geometry,
    *,
    outputs: str | Iterable[str] = "bounds",
    normals: Literal["net", "tangents"] = "net",
    tight: float | None = None,
    tolerance: float | None = None,
    max_angle: float | None = None,
    max_depth: int = 20,
    max_pieces: int = 1 << 22,
    trim: bool = False,
    parts: bool = False,
    curves: bool = False,
    homogeneous: bool = False,
    units: Unit = "mm",
    backend: Backend = "auto",
    threads: int | None = None,
) -> Rows:
    """Guaranteed bounds on every Bézier piece, as `hodograph analyze` gives them.

    Args:
        geometry: A path, a folder, a `Model`, a `Nurbs`, control nets, or a list of those. Nets are
            (count, m+1, n+1, c) for patches, (count, n+1, c) for curves or (n+1, c) for one curve. c is 2 or 3, or 4
            with weights. A contiguous array of float64 or float32 is read where it lies: do not write to it meanwhile.
        outputs: Any of "box", "tangent_cones", "normal_cone" and "max_speed", or "bounds" for those four; "nets" for
            the points and weights; "hodographs", "bounding_vectors", "normal_net", "exact_hodographs" and
            "cull_record"; or "all".
        normals: Find the normal cone round the normal net, or from the tangent cones: faster, and often much wider.
        tight: Bring each bound within this many percent of the best possible. The field `tight` says where it is.
        tolerance: Give the `segments` that keep a tessellation within this distance.
        max_angle: Subdivide until each normal cone's half-angle, or a curve's tangent cone's, is within this many
            degrees. The field `parent` is then the row that each would be part of without it.
        max_depth: How often `max_angle` may halve a piece.
        max_pieces: Fail if `max_angle` makes more pieces. One counts once for every 16 control points.
        trim: Keep only what holds some of its face. The field `trim` is then b"inside" or b"cut".
        parts: Give each part of an assembly once, in its own coordinates. The field `part` is its place in
            `Model.parts`.
        curves: Also take the edges of STEP and IGES faces.
        homogeneous: The x, y and z of nets with weights are premultiplied by them.
        units: What STEP and IGES lengths are converted to.
        backend: Where to compute. The guarantee is the same on all.
        threads: How many threads to use. The default is one for each core.

    Returns:
        A row for each piece: `kind`, `source`, `domain`, `degree`, `degenerate` and the outputs. Half-angles are in
        radians. Nets of different degrees come as an array of arrays.

    Raises:
        InvalidError: The geometry or an argument is not valid.
        GpuError: The backend is "gpu", and there is no adapter or it fails.
    """
    if tight is not None and not 1e-4 <= tight <= 1e3:
        raise InvalidError(f"tight must be from 0.0001 to 1000 percent, not {tight}")
    limits = integer("max_depth", max_depth, 0, 40), integer("max_pieces", max_pieces, 1, 1 << 40)
    (table, stats), seconds = _native.analyze(
        caller(threads),
        given(geometry, Reading(units, curves, homogeneous, trim), threads),
        [outputs] if isinstance(outputs, str) else list(outputs),
        str(backend),
        normals=str(normals),
        tight_share=None if tight is None else max(tight / 100, 1e-6),
        tolerance=tolerance,
        refinement=None if max_angle is None else (math.radians(max_angle), *limits),
        trim=bool(trim),
        parts=bool(parts),
    )
    return rows_of(table, stats if seconds is None else stats | {"seconds": seconds})


def refine(
    geometry: Geometry, max_angle: float, *, outputs: str | Iterable[str] = ("bounds", "nets"), **options: Any
) -> Rows:
    """`analyze` with `max_angle`, in degrees, and by default with the new pieces' points and weights."""
    return analyze(geometry, max_angle=max_angle, outputs=outputs, **options)
