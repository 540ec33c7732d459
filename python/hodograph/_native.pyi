from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias, TypedDict, final

import numpy as np
from numpy.typing import NDArray

from ._model import Reading

__all__ = [
    "VERSION",
    "Model",
    "Nets",
    "Scene",
    "Spline",
    "adapters",
    "after_fork",
    "analyze",
    "before_exit",
    "before_fork",
    "clearance",
    "close",
    "command",
    "curvature",
    "face_grids",
    "faces",
    "find_models",
    "holds_model",
    "info",
    "mesh",
    "query",
    "read",
    "render",
    "solids",
]

_Caller: TypeAlias = tuple[int, bool]
_Given: TypeAlias = tuple[Sequence[str | Model | Nets | Spline], Reading]
_Path: TypeAlias = str | PathLike[str]
_Knots: TypeAlias = tuple[int, list[float]]
# The memory, how many values it has, the bytes from one to the next, their dtype as a literal, and their shape.
_Cells: TypeAlias = tuple[NDArray[np.uint8], int, int, str, list[int]]
# Each column's name and cells; the words if it is text; and if it is lists their entries, and any room they are given.
_Table: TypeAlias = list[tuple[str, _Cells, list[str] | None, _Cells | None, int | None]]
_Rows: TypeAlias = tuple[_Table, dict[str, float]]

class _View(TypedDict):
    eye: list[float] | None
    look_from: list[float] | None
    target: list[float] | None
    up: list[float] | None
    section: list[float] | None
    fov: float
    orthographic: bool
    size: tuple[int, int]
    pixel_error: float
    edges: bool
    buffers: bool

class _Fineness(TypedDict):
    tolerance: float | str | None
    triangles: int | None
    max_radians: float | None
    max_edge: float | str | None
    max_triangles: int
    require_closed: bool

class _Writing(TypedDict):
    path: _Path
    name: _Path
    format: str
    split: str | None
    tree: bool
    edges: bool
    compress: bool
    up: str | None

VERSION: str

@final
class Model:
    def format(self) -> str: ...
    def skipped(self) -> list[Exception]: ...
    def notes(self) -> list[str]: ...
    def piece_count(self) -> int: ...
    def provenance(self) -> tuple[str | None, list[float]]: ...
    def occurrences(self) -> list[tuple[int, str | None, str, list[float], int | None, int]]: ...
    def bodies(self) -> list[list[tuple[str | None, bool, list[int]]]]: ...
    def parts(self) -> list[tuple[str, NDArray[np.float64]]]: ...

@final
class Nets:
    def __new__(
        cls, numbers: NDArray[Any], degrees: tuple[int, int | None], has_weights: bool, homogeneous: bool
    ) -> Nets: ...

@final
class Scene:
    def __new__(cls, caller: _Caller, given: _Given) -> Scene: ...
    def extent(self) -> list[list[float]]: ...
    def gap(self) -> float: ...

@final
class Spline:
    def __new__(
        cls, along_u: _Knots, along_v: _Knots | None, points: NDArray[Any], weights: NDArray[Any]
    ) -> Spline: ...

def adapters() -> list[str]: ...
def after_fork() -> None: ...
def analyze(
    caller: _Caller,
    given: _Given,
    fields: list[str],
    backend: str,
    *,
    normals: str | None = None,
    tight_share: float | None = None,
    tolerance: float | None = None,
    refinement: tuple[float, int, int] | None = None,
    trim: bool = False,
    parts: bool = False,
) -> tuple[_Rows, float | None]: ...
def before_exit() -> None: ...
def before_fork() -> None: ...
def clearance(
    caller: _Caller,
    given: _Given,
    within: float | str | None,
    tolerance: float | str | None,
    report: bool,
    backend: str,
) -> tuple[_Rows, str | None]: ...
def close() -> None: ...
def command(arguments: list[str], launcher: list[str]) -> int: ...
def curvature(caller: _Caller, given: _Given, grid: int, trim: bool, backend: str) -> _Rows: ...
def face_grids(caller: _Caller, given: _Given, grid: int) -> tuple[_Table, _Table]: ...
def faces(
    caller: _Caller, given: _Given, checks: tuple[list[float] | None, bool, bool], report: bool, backend: str
) -> tuple[_Rows, str | None]: ...
def find_models(caller: _Caller, path: _Path) -> list[Path]: ...
def holds_model(caller: _Caller, path: _Path) -> bool: ...
def info(caller: _Caller, given: _Given) -> list[tuple[Model, tuple[list[list[float]], list[int]]]]: ...
def mesh(
    caller: _Caller, given: _Given, fineness: _Fineness, output: _Writing | None
) -> tuple[list[_Table], list[Exception], Model, bool]: ...
def query(
    caller: _Caller,
    asked: Scene | _Given,
    queries: NDArray[np.float64] | int | str,
    are_rays: bool,
    tolerance: float | str | None,
    backend: str,
) -> _Rows: ...
def read(caller: _Caller, path: _Path, data: bytes | None, reading: Reading) -> Model: ...
def render(
    caller: _Caller, given: _Given, view: _View, backend: str
) -> tuple[NDArray[np.uint8], bytes, _Table | None, list[list[float]], str | None]: ...
def solids(caller: _Caller, given: _Given, density: float | str | None, backend: str) -> _Rows: ...
