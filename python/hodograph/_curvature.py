"""Curvature on a grid over every Bézier piece."""

from . import _native
from ._calls import Backend, Unit, caller, integer
from ._geometry import Geometry, given
from ._model import Reading
from ._rows import Rows
from ._tables import rows_of


def curvature(
    geometry: Geometry,
    grid: int = 8,
    *,
    trim: bool = False,
    curves: bool = False,
    homogeneous: bool = False,
    units: Unit = "mm",
    backend: Backend = "auto",
    threads: int | None = None,
) -> Rows:
    """Curvature at `grid` evenly spaced values of each piece's parameters, as `hodograph curvature` gives it.

    With `trim`, only samples on a trimmed face have a row. The other arguments are those of `analyze`.

    Returns:
        `grid` rows for each curve, and `grid` × `grid` for each patch with v running fastest. All have `kind`,
        `source`, `parameters` and `point`. A patch's have `normal`, `gaussian`, `mean` and `principal`, and a curve's
        `tangent`, `curvature`, `torsion` and `principal_normal`, with estimates of their errors. What is undefined is
        0, and its field `has_normal`, `has_gaussian` and so on is false.
    """
    size, reading = integer("grid", grid, 2, 1024), Reading(units, curves, homogeneous, trim)
    return rows_of(
        *_native.curvature(caller(threads), given(geometry, reading, threads), size, bool(trim), str(backend))
    )
