"""Exceptions and warnings."""

import os
import sys
import warnings
from types import FrameType


class Error(Exception):
    """A failure, shown as "file: place: cause", less the parts that do not apply.

    What the operating system refuses is an `OSError` instead, such as `FileNotFoundError`.
    """

    def __init__(self, cause: str, file: str | None = None, place: str | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


class InvalidError(Error, ValueError):
    """Geometry, a file or an argument is not valid."""


class LimitError(Error, ValueError):
    """The input may be valid, but exceeds one of the documented limits."""


class GpuError(Error, RuntimeError):
    """There is no adapter, or the device failed."""


class HodographWarning(UserWarning):
    """The result is whole, but perhaps not what was meant."""


class SkippedWarning(HodographWarning):
    """Some geometry is missing from the result, or beyond its promise. The command gives status 3 for the same."""


def exception(
    kind: str, cause: str, file: str | None = None, place: str | None = None, errno: int | None = None
) -> BaseException:
    """The extension makes its exceptions here."""
    if kind == "stopped":
        # Only a daemon thread sees its call stopped, as the interpreter ends. This ends the thread without a word.
        return SystemExit()
    if kind == "io":
        return OSError(errno, os.strerror(errno), file) if errno else OSError(str(Error(cause, file, place)))
    if kind == "memory":
        return MemoryError(cause)
    return {"invalid": InvalidError, "limit": LimitError, "gpu": GpuError}.get(kind, Error)(cause, file, place)


def warn(message: object, category: type[HodographWarning] = HodographWarning) -> None:
    """Warns at the line that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(str(message), category, stacklevel=level)
