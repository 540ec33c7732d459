"""Open CASCADE as the peer of faces.py, meshing.py and making.py. Needs `pip install cadquery-ocp-novtk`.

Its modules are loaded on first use, and before any clock starts. Times are CPU seconds.
"""

import importlib
import math
import time
from pathlib import Path
from typing import Any

# Open CASCADE's own default for how far a normal may turn along a side, in radians.
ANGLE = 0.5


def load(package: str, name: str) -> Any:
    """A class by name, since the bindings have no type stubs and need not be installed for the linters."""
    return getattr(importlib.import_module(f"OCP.{package}"), name)


class Model:
    """A STEP or IGES model in one file, in millimetres."""

    def __init__(self, path: Path) -> None:
        # The readers would print their statistics among our results.
        load("Message", "Message").DefaultMessenger_s().ChangePrinters().Clear()
        package = "IGESControl" if path.suffix.lower() in (".igs", ".iges") else "STEPControl"
        reader = load(package, f"{package}_Reader")()
        start = time.process_time()
        reader.ReadFile(str(path))
        reader.TransferRoots()
        self.reading_seconds = time.process_time() - start
        self.shape = reader.OneShape()
        if self.shape.IsNull():
            raise SystemExit(f"{path}: Open CASCADE reads no shape")

    def diagonal(self) -> float:
        """That of the least box round the surfaces, with no margin for their tolerances."""
        box = load("Bnd", "Bnd_Box")()
        load("BRepBndLib", "BRepBndLib").AddOptimal_s(self.shape, box, useTriangulation=False, useShapeTolerance=False)
        return math.dist(box.CornerMin().Coord(), box.CornerMax().Coord())

    def solids(self) -> list[tuple[Any, float, tuple[float, float, float]]]:
        """Each placed solid, with its volume and centroid."""
        explorer, found = load("TopExp", "TopExp_Explorer")(self.shape, load("TopAbs", "TopAbs_SOLID")), []
        while explorer.More():
            measures = load("GProp", "GProp_GProps")()
            load("BRepGProp", "BRepGProp").VolumeProperties_s(explorer.Current(), measures)
            found.append((explorer.Current(), abs(measures.Mass()), measures.CentreOfMass().Coord()))
            explorer.Next()
        return found

    def mesh(self, tolerance: float, stl: Path) -> float:
        """Meshes on one thread, writes binary STL, and gives the time for both."""
        mesher, writer = load("BRepMesh", "BRepMesh_IncrementalMesh"), load("StlAPI", "StlAPI_Writer")()
        writer.ASCIIMode = False
        start = time.process_time()
        mesher(self.shape, tolerance, isRelative=False, theAngDeflection=ANGLE, isInParallel=False)
        if not writer.Write(self.shape, str(stl)):
            raise SystemExit(f"{stl}: Open CASCADE writes no mesh")
        return time.process_time() - start


def distance(first: Any, second: Any) -> tuple[float, float]:
    """The least distance between two solids, and the time that it took on one thread."""
    extrema = load("BRepExtrema", "BRepExtrema_DistShapeShape")
    start = time.process_time()
    found = extrema(first, second)
    return found.Value() if found.IsDone() else math.nan, time.process_time() - start
