"""Writes housing.step, a flanged bearing housing with a side port. Needs `pip install cadquery-ocp-novtk`."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCone, BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.Interface import Interface_Static
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_EDGE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool


def upright(x: float, y: float, z: float) -> Any:
    return gp_Ax2(gp_Pnt(x, y, z), gp_Dir(0, 0, 1), gp_Dir(0, 1, 0))


def filleted(shape: Any, radius: float, wanted: Callable[[float, float, float], bool]) -> Any:
    """Rounds the edges whose middles are wanted."""
    fillet, edges = BRepFilletAPI_MakeFillet(shape), TopExp_Explorer(shape, TopAbs_EDGE)
    while edges.More():
        edge = TopoDS.Edge(edges.Current())
        curve = BRepAdaptor_Curve(edge)
        middle = curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2)
        if wanted(*(round(value, 6) for value in middle.Coord())):
            fillet.Add(radius, edge)
        edges.Next()
    return fillet.Shape()


def housing() -> Any:
    base = filleted(BRepPrimAPI_MakeBox(gp_Pnt(-45, -30, 0), 90, 60, 8).Shape(), 11, lambda x, y, z: z == 4)
    body = BRepAlgoAPI_Fuse(
        filleted(base, 2, lambda x, y, z: z == 8), BRepPrimAPI_MakeCylinder(upright(0, 0, 4), 19, 36).Shape()
    ).Shape()
    body = filleted(body, 4, lambda x, y, z: z == 8 and x * x + y * y < 400)
    body = filleted(body, 2, lambda x, y, z: z == 40)
    side = gp_Ax2(gp_Pnt(0, 0, 25), gp_Dir(0, -1, 0), gp_Dir(0, 0, -1))
    body = BRepAlgoAPI_Fuse(body, BRepPrimAPI_MakeCylinder(side, 7, 29).Shape()).Shape()
    body = filleted(body, 2.5, lambda x, y, z: -20 < y < 0 and 17 < z < 33)
    holes = [
        BRepPrimAPI_MakeCylinder(upright(0, 0, -1), 10, 42),
        BRepPrimAPI_MakeCylinder(upright(0, 0, 33), 13.5, 8),
        BRepPrimAPI_MakeCylinder(side, 4, 30),
    ]
    for x, y in [(-34, -19), (-34, 19), (34, -19), (34, 19)]:
        holes += [BRepPrimAPI_MakeCylinder(upright(x, y, -1), 3.3, 10), BRepPrimAPI_MakeCone(upright(x, y, 5), 3, 7, 4)]
    for hole in holes:
        body = BRepAlgoAPI_Cut(body, hole.Shape()).Shape()
    return TopExp_Explorer(body, TopAbs_SOLID).Current()


def write(shape: Any, name: str, path: Path) -> None:
    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    label = XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).AddShape(shape, False)
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(name))
    blue = Quantity_Color(0.3, 0.5, 0.75, Quantity_TOC_sRGB)
    XCAFDoc_DocumentTool.ColorTool_s(document.Main()).SetColor(label, blue, XCAFDoc_ColorSurf)
    writer = STEPCAFControl_Writer()
    # Like most exporters, give the edges in space only.
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)
    writer.Perform(document, str(path))
    header = f"FILE_NAME('{path.name}','',(''),(''),'Open CASCADE','','');"
    path.write_text(re.sub(r"FILE_NAME\(.*?\);", header, path.read_text(), count=1, flags=re.DOTALL))


if __name__ == "__main__":
    write(housing(), "housing", Path(__file__).with_suffix(".step"))
