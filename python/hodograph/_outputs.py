"""Files that a call writes: each appears whole or not at all, and never replaces a model."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from . import _native
from ._calls import caller
from ._errors import InvalidError
from ._model import StrPath
from ._rows import Rows
from ._tables import rows_of

if TYPE_CHECKING:
    from ._native import _Rows


@contextmanager
def replacing(output: StrPath, threads: int | None) -> Iterator[tuple[Path, str]]:
    """A temporary name, and `output`, which it becomes if all goes well. A link is written through."""
    name, suffix, real = os.fspath(output), Path(output).suffix.lower(), Path(output).resolve()
    if real.exists() and not real.is_file():
        raise InvalidError("the output must be an ordinary file", name)
    if _native.holds_model(caller(threads), real):
        raise InvalidError("it is a model, and no output replaces one: give another name", name)
    try:
        # With its folder gone, interrupted work cannot leave the file behind.
        folder = tempfile.mkdtemp(prefix=".hodograph-", dir=real.parent)
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None
    try:
        yield (temporary := Path(folder, f"output{suffix}")), name
        if real.exists():
            shutil.copymode(real, temporary)
        os.replace(temporary, real)
    except OSError as error:
        error.filename = error.filename or name
        raise
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def filling(output: StrPath, threads: int | None) -> Iterator[tuple[Path, str]]:
    """A temporary folder, and the folder `output`, to which its files move if all goes well."""
    name = os.fspath(output)
    os.makedirs(name, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".hodograph-", dir=name, ignore_cleanup_errors=True) as folder:
        yield Path(folder), name
        for made in sorted(Path(folder).iterdir()):
            with replacing(Path(name, made.name), threads) as (temporary, _):
                shutil.move(made, temporary)


def reported(report: StrPath | None, threads: int | None, run: Callable[[bool], "tuple[_Rows, str | None]"]) -> Rows:
    """The rows of a job that is told whether a page is wanted. The page goes to `report`."""
    if report is None:
        return rows_of(*run(False)[0])
    with replacing(report, threads) as (temporary, _):
        rows, page = run(True)
        temporary.write_text(page or "", encoding="utf-8")
    return rows_of(*rows)
