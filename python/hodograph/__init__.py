"""Guaranteed bounds, curvature, faces, meshes, rays, checks and pictures of CAD models and NURBS, as NumPy arrays.

    rows = hodograph.analyze("part.step")
    rows["normal_cone"]["half_angle"]
    mesh = hodograph.mesh("part.step", tolerance=0.1)

Every function takes a path, a folder, a `Model`, an array of control nets, a `Nurbs`, or a list of those.
"""

import atexit as _atexit
import os as _os
from importlib import import_module
from typing import TYPE_CHECKING

from . import _native
from ._errors import Error, GpuError, HodographWarning, InvalidError, LimitError, SkippedWarning
from ._native import VERSION, adapters

__version__ = VERSION

_atexit.register(_native.before_exit)
if hasattr(_os, "register_at_fork"):
    # A child that inherits an open device may crash as it exits, when the driver waits for threads that it lacks.
    _os.register_at_fork(before=_native.before_fork, after_in_parent=_native.after_fork)

__all__ = [
    "Body",
    "Error",
    "FaceGrids",
    "Geometry",
    "GpuError",
    "HodographWarning",
    "Info",
    "InvalidError",
    "LimitError",
    "Mesh",
    "Model",
    "Nurbs",
    "Occurrence",
    "Part",
    "Picture",
    "Rows",
    "Scene",
    "SkippedWarning",
    "adapters",
    "analyze",
    "clearance",
    "curvature",
    "distance",
    "face_grids",
    "faces",
    "find_models",
    "info",
    "mesh",
    "rays",
    "read",
    "refine",
    "render",
    "solids",
]

if TYPE_CHECKING:
    from ._analyze import analyze, refine
    from ._curvature import curvature
    from ._faces import FaceGrids, face_grids, faces
    from ._geometry import Geometry, Nurbs
    from ._info import Info, info
    from ._mesh import Mesh, mesh
    from ._model import Model, Part, find_models, read
    from ._queries import Scene, distance, rays
    from ._render import Picture, render
    from ._rows import Rows
    from ._solids import clearance, solids
    from ._tree import Body, Occurrence
else:

    def __getattr__(name: str) -> object:
        # These are imported on first use, since the command starts from this package and has no need of NumPy.
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        for module in (
            "_analyze",
            "_curvature",
            "_faces",
            "_geometry",
            "_info",
            "_mesh",
            "_model",
            "_queries",
            "_render",
            "_rows",
            "_solids",
            "_tree",
        ):
            members = vars(import_module(f".{module}", __name__))
            globals().update({public: members[public] for public in __all__ if public in members})
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
