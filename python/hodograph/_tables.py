"""The library's tables as `Rows`. It knows the forms that a column can have, and no job's fields."""

import ast
from collections.abc import Mapping
from functools import cache
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._rows import Rows

if TYPE_CHECKING:
    from ._native import _Cells, _Table

Array = NDArray[Any]


@cache
def dtype_of(literal: str) -> np.dtype[Any]:
    dtype: np.dtype[Any] = np.dtype(ast.literal_eval(literal))
    return dtype


def view(cells: "_Cells") -> Array:
    """A view of Rust's memory. It is read-only where one value stands for every row."""
    memory, count, stride, literal, shape = cells
    one = np.empty(shape, dtype_of(literal))
    if count == 0:
        return np.empty((0, *shape), one.dtype)
    array: Array = np.ndarray((count, *shape), one.dtype, memory, strides=(stride, *one.strides))
    array.flags.writeable = stride > 0
    return array


def text(places: Array, words: list[str]) -> Array:
    known = np.array([word.encode() for word in words or [""]])
    return np.broadcast_to(known[places[:1]], places.shape) if places.strides == (0,) else known[places]


def nets(places: Array, entries: Array) -> Array:
    """One array if all have one shape, and otherwise an array of objects. Both are views of `entries`.

    `places` has each one's first entry, and its rows and columns. With 0 columns it is a flat list.
    """
    entry = entries.shape[1:]
    if len(places) == 0:
        return entries.reshape(0, 0, 0, *entry)
    if (places[:, 1:] == places[0, 1:]).all():
        return entries.reshape(len(places), *places[0, 1 : 3 if places[0, 2] else 2], *entry)
    found = np.empty(len(places), object)
    for row, (start, rows, columns) in enumerate(places.tolist()):
        own = entries[start : start + rows * max(columns, 1)]
        found[row] = own.reshape(rows, columns, *entry) if columns else own
    return found


def padded(places: Array, entries: Array, room: int) -> Array:
    """Lists with zeros after them, as long as they are in a .npy file unless one needs more."""
    found = np.zeros((len(places), int(places[:, 1].max(initial=room)), *entries.shape[1:]), entries.dtype)
    found[np.arange(found.shape[1]) < places[:, 1:2]] = entries
    return found


def nested(columns: list[tuple[list[str], Array]]) -> dict[str, Array | Rows]:
    fields: dict[str, Array | Rows] = {}
    for name, members in groupby(columns, lambda column: column[0][0]):
        inner = [(path[1:], values) for path, values in members]
        fields[name] = Rows(nested(inner)) if inner[0][0] else inner[0][1]
    return fields


def rows_of(table: "_Table", stats: Mapping[str, float] | None = None) -> Rows:
    columns = []
    for name, cells, words, entries, room in table:
        values = view(cells)
        if words is not None:
            values = text(values, words)
        elif entries is not None:
            values = nets(values, view(entries)) if room is None else padded(values, view(entries), room)
        columns.append((name.split("."), values))
    return Rows(nested(columns), stats)
