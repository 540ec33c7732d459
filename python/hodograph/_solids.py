"""Placed solids: their mass properties, and how they stand to each other."""

import json

import numpy as np

from . import _native
from ._calls import Backend, Unit, caller
from ._geometry import Geometry, given
from ._model import Reading, StrPath
from ._outputs import reported
from ._rows import Rows
from ._tables import rows_of


def with_paths(rows: Rows) -> Rows:
    """The same, with each `path` as a tuple of names and not as JSON."""
    names = rows.keys()
    columns = {name: with_paths(rows[name]) if isinstance(rows[name], Rows) else rows[name] for name in names}
    if "path" in rows:
        paths = (tuple(name.encode() for name in json.loads(path)) for path in rows["path"])
        columns["path"] = np.fromiter(paths, object, len(rows))
    return Rows(columns, rows.stats)


def solids(
    geometry: Geometry,
    *,
    density: float | str | None = None,
    encoding: str | None = None,
    homogeneous: bool = False,
    units: Unit = "mm",
    backend: Backend = "auto",
    threads: int | None = None,
) -> Rows:
    """Every solid at every placement, as `hodograph solids` gives it.

    `density` is text such as "1.05g/cm3", or kilograms for each cube of `units`. It stands in for any that a file
    states. `encoding` is as for `read`, and the other arguments are those of `analyze`.

    Returns:
        A row for each: `source`, `name`, `part`, `path` (a tuple of the names from the root down), `box` and `area`.
        One that is `closed` has a `volume`, a `centroid`, and its `inertia` about that at unit density. With a
        `density` it has a `mass` in kilograms. What it lacks is 0, and `has_mass` and so on is false.
    """
    reading = Reading(units, homogeneous=homogeneous, faces=True, encoding=encoding)
    found = _native.solids(caller(threads), given(geometry, reading, threads), density, str(backend))
    return with_paths(rows_of(*found))


def clearance(
    geometry: Geometry,
    *,
    within: float | str | None = None,
    tolerance: float | str | None = None,
    report: StrPath | None = None,
    encoding: str | None = None,
    homogeneous: bool = False,
    units: Unit = "mm",
    backend: Backend = "auto",
    threads: int | None = None,
) -> Rows:
    """Every pair of placed solids that come within a length, as `hodograph clearance` gives it.

    Args:
        geometry: One model or several, which are all in one system of coordinates.
        within: A length, or text such as "0.5mm" or "1%". The default is 1% of the diagonal.
        tolerance: How near is touching, and how deep a clash. The default is 1e-4 of the smaller solid's diagonal.
        report: Where to write a page on which to turn the model and go to each pair.
        encoding: As for `read`.
        homogeneous: The x, y and z of nets with weights are premultiplied by them.
        units: What STEP and IGES lengths are converted to.
        backend: Where to compute the cones of the patches.
        threads: How many threads to use. The default is one for each core.

    Returns:
        A row for each: the solids `a` and `b`, the `verdict` (b"apart", b"touching" or b"clash"), the `distance` with
        its `distance_error`, and the two nearest `points`, or for a clash twice the point that shows it, and the
        pair's `tolerance`. A pair that is not `settled` brings a `SkippedWarning`.
    """
    reading = Reading(units, homogeneous=homogeneous, faces=True, encoding=encoding)
    on = caller(threads), given(geometry, reading, threads)
    return with_paths(
        reported(report, threads, lambda page: _native.clearance(*on, within, tolerance, page, str(backend)))
    )
