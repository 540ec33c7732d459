"""What every call to the extension has in common."""

import operator
import threading
from typing import Literal

from ._errors import InvalidError

Backend = Literal["auto", "gpu", "cpu", "reference"]
Unit = Literal["mm", "cm", "m", "in"]


def caller(threads: int | None) -> tuple[int, bool]:
    count = 0 if threads is None else integer("threads", threads, 1, 4096)
    return count, threading.current_thread() is threading.main_thread()


def integer(name: str, value: int, least: int, most: int) -> int:
    if not least <= operator.index(value) <= most:
        raise InvalidError(f"{name} must be from {least} to {most}, not {value}")
    return operator.index(value)
