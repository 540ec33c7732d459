"""A model's parts, and the assembly's tree."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from . import _native


@dataclass(frozen=True, eq=False)
class Body:
    """One solid of a part, or one of its sheets.

    Attributes:
        name: What the file calls it, if anything.
        is_solid: Whether it is a solid.
        faces: Its places among the part's faces.
    """

    name: str | None
    is_solid: bool
    faces: NDArray[np.intp]


@dataclass(frozen=True, eq=False, repr=False)
class Occurrence:
    """One use of a product, which is a part, a subassembly or both.

    Attributes:
        name: That of this use, such as "bolt:2", if it has one.
        product: That of what is used, such as "bolt".
        transform: (4, 4) from its coordinates to its parent's, for column vectors.
        part: The place of its own geometry in `Model.parts`, unless it has only children.
        instance: Its place among that part's placements.
        bodies: That part's.
        rows: Its own faces, as rows of `faces` and of `Mesh.face_rows`. A body's are `rows.start + body.faces`.
        children: What is placed in it.
    """

    name: str | None
    product: str
    transform: NDArray[np.float64]
    part: int | None
    instance: int
    bodies: list[Body]
    rows: range
    children: list["Occurrence"] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<Occurrence {self.name!r} of {self.product!r}, with {len(self.children)} children>"


def tree_of(model: _native.Model) -> list[Occurrence]:
    """The roots."""
    bodies = [[Body(name, solid, np.array(faces, np.intp)) for name, solid, faces in own] for own in model.bodies()]
    counts = [sum(len(body.faces) for body in own) for own in bodies]
    placed = [count * len(numbers) // 16 for count, (_, numbers) in zip(counts, model.parts(), strict=True)]
    starts, lists = np.cumsum([0, *placed]).tolist(), [list[Occurrence]()]
    for depth, name, product, numbers, part, instance in model.occurrences():
        first, count = (0, 0) if part is None else (starts[part] + instance * counts[part], counts[part])
        own, rows = [] if part is None else bodies[part], range(first, first + count)
        lists[depth].append(node := Occurrence(name, product, np.reshape(numbers, (4, 4)), part, instance, own, rows))
        lists[depth + 1 :] = [node.children]
    return lists[0]
