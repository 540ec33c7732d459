"""What a model is, at a glance."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import Unit, caller
from ._errors import InvalidError
from ._geometry import Geometry, given
from ._model import Reading
from ._tree import Occurrence, tree_of


@dataclass(frozen=True, eq=False)
class Info:
    """What `hodograph info` prints. The counts are of every placement.

    Attributes:
        format: That which the file was read as, such as "STEP".
        exporter: The program that wrote it, if it says.
        file_units: The millimetres in each unit of length that its shapes are in.
        box: (2, 3) the least corner and the greatest, in `units`.
        solids: How many there are.
        open_shells: How many enclose nothing.
        faces: How many there are.
        tree: The roots of the assembly.
    """

    format: str
    exporter: str | None
    file_units: list[float]
    box: NDArray[np.float64]
    solids: int
    open_shells: int
    faces: int
    tree: list[Occurrence] = field(repr=False)

    @property
    def size(self) -> NDArray[np.float64]:
        """The sides of the box."""
        return np.asarray(self.box[1] - self.box[0])


def info(
    geometry: Geometry,
    *,
    encoding: str | None = None,
    homogeneous: bool = False,
    units: Unit = "mm",
    threads: int | None = None,
) -> Info:
    """The exporter, units, size and tree of one model. The keywords are those of `read`."""
    reading = Reading(units, homogeneous=homogeneous, faces=True, encoding=encoding)
    found = _native.info(caller(threads), given(geometry, reading, threads))
    if len(found) > 1:
        raise InvalidError(f"it describes one model, and there are {len(found)}: take each by itself")
    model, (box, counts) = found[0]
    return Info(model.format(), *model.provenance(), np.array(box), counts[0], counts[1], counts[2], tree_of(model))
