"""Writes cup.step, a drafted cup with a side hole, and the tests' copy of it in splines.

Needs `pip install cadquery-ocp-novtk`.
"""

import math
from pathlib import Path
from typing import Any

from housing import filleted, upright, write
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepBuilderAPI import BRepBuilderAPI_NurbsConvert
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCone, BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer

DRAFT, RADIUS, HEIGHT, WALL, FLOOR = math.radians(2), 20, 40, 2, 3


def tapered(radius: float, start: float, end: float, fillet: float) -> Any:
    """A cone that has that radius at height 0, with its lower rim rounded."""
    cone = BRepPrimAPI_MakeCone(
        upright(0, 0, start), *(radius + z * math.tan(DRAFT) for z in (start, end)), end - start
    )
    return filleted(cone.Shape(), fillet, lambda x, y, z: z == start)


def cup() -> Any:
    inside = tapered(RADIUS - WALL / math.cos(DRAFT), FLOOR, HEIGHT + 1, 1.5)
    hole = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(0, 0, 28), gp_Dir(1, 0, 0)), 4, 2 * RADIUS).Shape()
    body = BRepAlgoAPI_Cut(BRepAlgoAPI_Cut(tapered(RADIUS, 0, HEIGHT, 4), inside).Shape(), hole).Shape()
    return TopExp_Explorer(body, TopAbs_SOLID).Current()


if __name__ == "__main__":
    path = Path(__file__).with_suffix(".step")
    write(cup(), "cup", path)
    write(BRepBuilderAPI_NurbsConvert(cup()).Shape(), "cup", path.parents[2] / "tests/queries/cup_in_splines.step")
