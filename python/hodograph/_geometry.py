"""From what a caller gives to what the extension takes."""

import os
from collections.abc import Sequence
from typing import Any, TypeAlias, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._errors import InvalidError
from ._model import Model, Reading, StrPath
from ._tables import Array

Geometry: TypeAlias = Union[StrPath, Model, "Nurbs", ArrayLike, Sequence["Geometry"]]
Native: TypeAlias = str | _native.Model | _native.Nets | _native.Spline


class Nurbs:
    """A NURBS curve or surface. Its degrees follow from the numbers of knots and points.

    Args:
        knots: A curve's full, non-decreasing knot vector, clamped or not, or a surface's two.
        points: Cartesian control points: (n, c) for a curve or (nu, nv, c) for a surface, where c is 2 or 3.
        weights: Positive, and (n,) or (nu, nv). The default is 1.

    Raises:
        InvalidError: They do not make a spline.
    """

    def __init__(
        self, knots: ArrayLike | Sequence[ArrayLike], points: ArrayLike, weights: ArrayLike | None = None
    ) -> None:
        controls = real(points, "points")
        if controls.ndim not in (2, 3) or controls.shape[-1] not in (2, 3):
            raise InvalidError(f"points must be (n, c) or (nu, nv, c), where c is 2 or 3, not {controls.shape}")
        counts = controls.shape[:-1]
        some: Any = knots
        vectors = [real(own, "knots") for own in (some if len(some) and np.ndim(some[0]) else [some])]
        if [own.ndim for own in vectors] != [1] * len(counts):
            raise InvalidError(
                f"points of shape {controls.shape} take {len(counts)} of the knot vectors, not {len(vectors)}: "
                "a surface's points are (nu, nv, c)"
            )
        for own, count in zip(vectors, counts, strict=True):
            if len(own) < count + 2:
                raise InvalidError(f"{count} points take {count + 1} knots and the degree more, not {len(own)} in all")
        factors = np.ones(counts) if weights is None else real(weights, "weights")
        if factors.shape not in (counts, (*counts, 1), (np.prod(counts),)):
            raise InvalidError(f"weights must have the shape {counts}, not {factors.shape}")
        self._arguments = (vectors, controls, factors) = (
            [own.astype("f8") for own in vectors],
            in_space(controls).astype("f8", order="C"),
            factors.astype("f8", order="C"),
        )
        self._degrees = tuple(len(own) - count - 1 for own, count in zip(vectors, counts, strict=True))
        each = [(degree, own.tolist()) for degree, own in zip(self._degrees, vectors, strict=True)]
        self._spline = _native.Spline(each[0], each[1] if len(each) > 1 else None, controls.ravel(), factors.ravel())

    @property
    def degrees(self) -> tuple[int, ...]:
        """One for each parameter."""
        return self._degrees

    def __reduce__(self) -> tuple[type["Nurbs"], tuple[object, ...]]:
        return type(self), self._arguments

    def __repr__(self) -> str:
        return f"<Nurbs of degrees {self.degrees} with {self._arguments[1].shape[:-1]} points>"


def real(values: Any, name: str) -> Array:
    """As float32 if that is what they are, and otherwise as float64."""
    if np.ma.is_masked(values):
        raise InvalidError(f"some of the {name} are masked")
    array = np.asarray(values)
    if array.dtype.kind not in "biufO" or (array.dtype.kind == "O" and array.ndim == 0):
        raise TypeError(f"{name} must be real numbers, not {array.dtype if array.ndim else type(values).__name__}")
    return array.astype("f4" if array.dtype == np.float32 else "f8", copy=False)


def in_space(points: Array) -> Array:
    return np.concatenate([points, np.zeros_like(points[..., :1])], axis=-1) if points.shape[-1] == 2 else points


def nets(array: Array, homogeneous: bool) -> _native.Nets:
    """An aligned array in C order, in three or four columns, is not copied."""
    if not 2 <= array.ndim <= 4 or not 2 <= array.shape[-1] <= 4:
        raise InvalidError(
            f"the shape is {array.shape}, but must be (count, m+1, n+1, c) for patches, (count, n+1, c) for curves "
            "or (n+1, c) for one curve, where c is 2, 3 or 4"
        )
    degrees = [max(size - 1, 0) for size in (array.shape[1:-1] or array.shape[:1])]
    numbers = np.require(in_space(array), requirements=["C", "A"]).reshape(-1)
    return _native.Nets(
        numbers, (degrees[0], degrees[1] if len(degrees) > 1 else None), array.shape[-1] == 4, homogeneous
    )


def items(geometry: Any) -> list[str | Model | Nurbs | Array]:
    if isinstance(geometry, str | bytes | os.PathLike):
        return [os.fsdecode(geometry)]
    if isinstance(geometry, Model | Nurbs):
        return [geometry]
    if hasattr(geometry, "__next__"):
        geometry = list(geometry)
    if isinstance(geometry, np.ndarray) and geometry.dtype.kind in "OU" and geometry.ndim == 1:
        geometry = geometry.tolist()
    if not isinstance(geometry, list | tuple):
        return [real(geometry, "control points")]
    if geometry and not any(isinstance(own, str | bytes | os.PathLike | Model | Nurbs) for own in geometry):
        try:
            whole = np.asarray(geometry)
        except ValueError:
            pass  # They differ in shape.
        else:
            if whole.ndim <= 4:
                return [real(whole, "control points")]
    # In a list, an array of three axes is one patch, as it would be if all had its shape.
    found = [item for own in geometry for item in items(own)]
    return [item[None] if isinstance(item, np.ndarray) and item.ndim == 3 else item for item in found]


def given(geometry: Geometry, reading: Reading, threads: int | None) -> tuple[list[Native], Reading]:
    """A `Model` keeps its own options, unless `reading` needs more of it."""

    def native(item: str | Model | Nurbs | Array) -> Native:
        if isinstance(item, Model):
            return item._read(threads, **changes(reading))
        if isinstance(item, Nurbs):
            return item._spline
        return item if isinstance(item, str) else nets(item, reading.homogeneous)

    return [native(item) for item in items(geometry)], reading


def changes(reading: Reading) -> dict[str, object]:
    """The options that were asked for, where they are not the defaults."""
    return {name: value for name, value in vars(reading).items() if value != getattr(Reading(), name)}
