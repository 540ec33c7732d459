"""Pictures of a model's exact faces."""

import math
import os
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import Backend, Unit, caller, integer
from ._errors import InvalidError
from ._geometry import Geometry, given
from ._model import Reading, StrPath
from ._outputs import replacing
from ._tables import rows_of

Vector = Sequence[float] | NDArray[np.floating]


@dataclass(frozen=True, repr=False, eq=False)
class Picture:
    """A picture of one model. A notebook shows it.

    Attributes:
        colors: (H, W, 3) red, green and blue in sRGB, from the top row.
        buffers: (H, W) each pixel's `distance`, `normal`, `entity`, `instance`, `part` and `face`, if asked for.
        eye: Where it is seen from.
        target: The point in its middle.
        up: The direction that is up in it.
        png: The bytes of its PNG file.
        adapter: The one that drew it, or None if rays did.
    """

    colors: NDArray[np.uint8]
    buffers: NDArray[np.void] | None
    eye: NDArray[np.float64]
    target: NDArray[np.float64]
    up: NDArray[np.float64]
    png: bytes
    adapter: str | None

    def __repr__(self) -> str:
        return f"<Picture of {self.colors.shape[1]} by {self.colors.shape[0]} pixels>"

    def _repr_png_(self) -> bytes:
        return self.png


def numbers(name: str, given: "Vector | Sequence[Vector] | None", count: int) -> list[float] | None:
    if given is None:
        return None
    if (found := np.asarray(given, dtype=np.float64).ravel()).size != count:
        raise InvalidError(f"{name} must have {count} numbers, not {found.size}")
    return [float(own) for own in found]


def render(
    geometry: Geometry,
    output: StrPath | None = None,
    *,
    eye: Vector | None = None,
    look_from: Vector | None = None,
    target: Vector | None = None,
    up: Vector | None = None,
    fov: float = 30.0,
    orthographic: bool = False,
    size: tuple[int, int] = (1200, 900),
    pixel_error: float = 0.5,
    edges: bool = True,
    section: Vector | Sequence[Vector] | None = None,
    buffers: bool | StrPath = False,
    homogeneous: bool = False,
    units: Unit = "mm",
    backend: Backend = "auto",
    threads: int | None = None,
) -> Picture:
    """Draws the trimmed faces of one model, as `hodograph render` does.

    Args:
        geometry: A path, a `Model`, or any number of patches and `Nurbs` surfaces.
        output: A .png file to write it to.
        eye: Where to look from. The default is just far enough to see all of the model.
        look_from: In place of `eye`, the direction from the model toward it.
        target: The point in the middle of the picture. The default is amid the model.
        up: The direction that is up. The default is z.
        fov: The vertical field of view, in degrees.
        orthographic: Look along parallel lines, at as much as the field of view has at the target.
        size: The width and the height in pixels.
        pixel_error: How far a drawn point may be from its face, besides the file's gaps.
        edges: Draw lines along the edges.
        section: A point of a plane and its normal, which points to the side that is left out.
        buffers: Whether to find what each pixel sees, or a .npy file to write that to as well.
        homogeneous: The x, y and z of nets with weights are premultiplied by them.
        units: What STEP and IGES lengths are converted to.
        backend: "auto" draws on any adapter, and otherwise casts rays on the CPU, as "cpu" always does.
        threads: How many threads to use. The default is one for each core.
    """
    saved = None if isinstance(buffers, bool | np.bool_) else buffers
    for path, suffix in ((output, ".png"), (saved, ".npy")):
        if path is not None and Path(path).suffix.lower() != suffix:
            raise InvalidError(f"the output must end in {suffix}", os.fspath(path))
    width, height = (integer("each side", side, 1, 16_384) for side in size)
    view: _native._View = {
        "eye": numbers("eye", eye, 3),
        "look_from": numbers("look_from", look_from, 3),
        "target": numbers("target", target, 3),
        "up": numbers("up", up, 3),
        "section": numbers("section", section, 6),
        "fov": math.radians(fov),
        "orthographic": bool(orthographic),
        "size": (width, height),
        "pixel_error": pixel_error,
        "edges": bool(edges),
        "buffers": bool(buffers),
    }
    with (
        nullcontext() if output is None else replacing(output, threads) as picture_file,
        nullcontext() if saved is None else replacing(saved, threads) as buffers_file,
    ):
        on = given(geometry, Reading(units, homogeneous=homogeneous, faces=True), threads)
        colors, png, table, places, adapter = _native.render(caller(threads), on, view, str(backend))
        seen = None if table is None else np.asarray(rows_of(table)).reshape(height, width)
        if picture_file:
            picture_file[0].write_bytes(png)
        if buffers_file and seen is not None:
            np.save(buffers_file[0], seen)
    seen_from, middle, upward = np.array(places)
    return Picture(colors.reshape(height, width, 3), seen, seen_from, middle, upward, png, adapter)
