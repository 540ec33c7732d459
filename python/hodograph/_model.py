"""Reading models."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import Unit, caller
from ._errors import SkippedWarning, warn
from ._rows import Rows
from ._tables import rows_of
from ._tree import Occurrence, tree_of

StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Reading:
    """What a file does not decide for itself."""

    units: str = "mm"
    curves: bool = False
    homogeneous: bool = False
    trim: bool = False
    faces: bool = False
    skip_hidden: bool = False
    encoding: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "units", str(self.units))
        for switch in ("curves", "homogeneous", "trim", "faces", "skip_hidden"):
            object.__setattr__(self, switch, bool(getattr(self, switch)))


@dataclass(frozen=True, eq=False)
class Part:
    """Geometry that is defined once and placed one or more times.

    Attributes:
        name: The product's name in STEP, the subfigure's in IGES, and otherwise the file's.
        placements: (k, 4, 4) matrices from the part's coordinates to the model's, for column vectors.
    """

    name: str
    placements: NDArray[np.float64]


class Model:
    """The geometry of one file, from `read`. Every function takes it in place of a path, and saves reading it again.

    A pickle holds the path, or the data that was given, and the model is read again where it is next used.

    Attributes:
        path: The file, as it was named.
    """

    def __init__(self, path: str, reading: Reading, data: bytes | None) -> None:
        self.path = path
        self._absolute = os.path.abspath(path)
        self._reading = reading
        self._data = data
        self._natives: dict[Reading, _native.Model] = {}

    def _read(self, threads: int | None = None, **changes: Any) -> _native.Model:
        """The model as `changes` would have had it read. What that skips anew is warned of."""
        reading = replace(self._reading, **changes)
        if reading not in self._natives:
            known = {str(error) for native in self._natives.values() for error in native.skipped()}
            is_as_named = self._data is not None or os.path.abspath(self.path) == self._absolute
            native = _native.read(caller(threads), self.path if is_as_named else self._absolute, self._data, reading)
            self._natives[reading] = native
            for note in native.notes():
                warn(note)
            for message in map(str, native.skipped()):
                if message not in known:
                    warn(message, SkippedWarning)
        return self._natives[reading]

    @property
    def format(self) -> str:
        """The format that the file was read as, such as "STEP"."""
        return self._read().format()

    @property
    def skipped(self) -> list[Exception]:
        """The geometry that is in the file but not in the model. Each error names the entity and the cause."""
        return self._read().skipped()

    @cached_property
    def parts(self) -> list[Part]:
        """The parts. A format without assemblies has one, with one identity placement."""
        return [Part(name, numbers.reshape(-1, 4, 4)) for name, numbers in self._read().parts()]

    @cached_property
    def tree(self) -> list[Occurrence]:
        """The roots of the assembly, with the names of its occurrences and bodies."""
        return tree_of(self._read(faces=True))

    @cached_property
    def pieces(self) -> Rows:
        """Every Bézier piece at every placement: its kind, source, domain, degree, points and weights."""
        (table, _), _ = _native.analyze(caller(None), ([self._read()], Reading()), ["nets"], "cpu")
        return rows_of([column for column in table if column[0] != "degenerate"])

    def __len__(self) -> int:
        return self._read().piece_count()

    def __getstate__(self) -> dict[str, object]:
        return {name: vars(self)[name] for name in ("path", "_absolute", "_reading", "_data")} | {"_natives": {}}

    def __repr__(self) -> str:
        return f"<Model of {self.path!r}>"


def read(
    path: StrPath,
    data: bytes | None = None,
    *,
    units: Unit = "mm",
    curves: bool = False,
    homogeneous: bool = False,
    trim: bool = False,
    faces: bool = False,
    skip_hidden: bool = False,
    encoding: str | None = None,
    threads: int | None = None,
) -> Model:
    """Reads STEP, IGES, free-form OBJ, geomdl JSON, .bpt, Newell patches, .npy or .npz, plain, gzipped or zipped.

    Args:
        path: The file. A STEP assembly's other files are read too, if they are under its folder.
        data: The file's contents. No file is then opened, and `path` only names it.
        units: What STEP and IGES lengths are converted to.
        curves: Also take the edges of STEP and IGES faces.
        homogeneous: The x, y and z of an array with weights are premultiplied by them.
        trim: Drop the pieces outside their face, and shrink those that its boundary cuts.
        faces: Build the trimmed faces now. Otherwise `faces`, `face_grids` or `mesh` reads the file a second time.
        skip_hidden: Leave out the bodies and occurrences that the file marks invisible.
        encoding: That of names which are neither UTF-8 nor escaped, as a label such as "gbk" or "windows-1251".
        threads: How many threads to use. The default is one for each core.

    Raises:
        InvalidError: The file has no usable geometry. A face that cannot be read is only a `SkippedWarning`.
        OSError: It cannot be opened.
    """
    reading = Reading(units, curves, homogeneous, trim, faces, skip_hidden, encoding)
    model = Model(os.fsdecode(path), reading, None if data is None else bytes(data))
    model._read(threads)
    return model


def find_models(folder: StrPath) -> list[Path]:
    """The model files under a folder at any depth, sorted by name, less those that an assembly there refers to."""
    return _native.find_models(caller(None), folder)
