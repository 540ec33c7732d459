"""Threads, signals, forks and Dask."""

import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import BACKENDS, HOUSING, PINS, ROOT, assert_same, bumpy

import hodograph

NETS = bumpy(3000, 3, 2)


def some_of_everything(backend: Any, threads: int | None = None) -> list[Any]:
    rows = hodograph.analyze(NETS, backend=backend, threads=threads)
    return [np.asarray(rows), hodograph.mesh(PINS, 0.1).triangles, hodograph.face_grids(PINS).features]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("backend", BACKENDS)
def test_workers_forked_after_use(backend: Any) -> None:
    wanted = some_of_everything(backend)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        for found in pool.map_async(some_of_everything, [backend] * 2).get(timeout=120):
            for own, other in zip(found, wanted, strict=True):
                assert_same(own, other)


def test_a_forked_child_exits_cleanly() -> None:
    # Unlike multiprocessing's workers, this one runs the exit handlers.
    work = f"hodograph.analyze([[0, 0], [1, 1]], backend={BACKENDS[-1]!r})"
    script = f"import os, hodograph; {work}; child = os.fork(); {work}; assert not child or os.wait()[1] == 0"
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


@pytest.mark.parametrize("backend", BACKENDS)
def test_calls_from_many_threads(backend: Any) -> None:
    wanted = some_of_everything(backend, threads=1)
    with ThreadPoolExecutor(4) as pool:
        for found in pool.map(some_of_everything, [backend] * 6):
            assert_same(found[0], wanted[0])


def test_the_gil_is_released(tmp_path: Path) -> None:
    # The call can end only if this thread runs meanwhile.
    os.mkfifo(pipe := tmp_path / "pipe.step")
    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(hodograph.read, pipe)
        pipe.write_bytes(PINS.read_bytes())
        assert reading.result(timeout=60).format == "STEP"


def is_idle() -> bool:
    start = time.process_time()
    time.sleep(0.2)
    return time.process_time() - start < 0.01


@pytest.mark.parametrize(
    "work",
    [
        lambda pipe: hodograph.read(pipe),
        lambda pipe: hodograph.mesh(HOUSING, 1e-4),
        lambda pipe: hodograph.refine(HOUSING, 0.2, outputs="box", max_pieces=10**9),
        lambda pipe: hodograph.face_grids(NETS[:20], 600),
        lambda pipe: hodograph.analyze(np.tile(NETS, (300, 1, 1, 1)), backend="reference"),
    ],
    ids=["read", "mesh", "refine", "face_grids", "analyze"],
)
def test_ctrl_c_ends_the_call_and_the_work(tmp_path: Path, work: Callable[[Path], object]) -> None:
    os.mkfifo(pipe := tmp_path / "never.step")
    before, start = signal.signal(signal.SIGINT, signal.default_int_handler), time.monotonic()
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            work(pipe)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < 1.5
    assert any(is_idle() for _ in range(15))
    assert len(hodograph.faces(PINS)) == 6


def test_the_dask_example(tmp_path: Path) -> None:
    (models := tmp_path / "models/more").mkdir(parents=True)
    shutil.copy(PINS, models)
    shutil.copy(HOUSING, models.parent)
    (models / "bad.step").write_text("not a model")

    def run() -> tuple[int, str, str]:
        script = ROOT / "python/examples/dask_folder.py"
        command = [sys.executable, str(script), str(models.parent), str(tmp_path / "out"), "--workers", "2"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
        return done.returncode, done.stdout, done.stderr

    status, summary, errors = run()
    assert (status, summary) == (3, "2 written, 0 done before, 1 failed\n"), errors
    assert f"failed: {models / 'bad.step'}: " in errors
    pins = tmp_path / "out/more/pins.step.npz"
    assert_same(np.load(pins)["faces"], hodograph.face_grids(PINS).features)
    written = pins.stat().st_mtime_ns
    shutil.copy(PINS, models / "bad.step")
    assert run()[:2] == (0, "1 written, 2 done before, 0 failed\n")
    assert pins.stat().st_mtime_ns == written


# It gives a script `start`, which has a daemon thread begin a long call on the last backend, and `ended`, its results.
IN_A_CALL = f"""
import os, sys, threading, time
import numpy as np
import hodograph

BACKEND = {BACKENDS[-1] if "gpu" in BACKENDS else "auto"!r}
nets, ended = np.random.default_rng(0).random((200_000, 3, 3, 4)) + 1, []

def is_idle():
    start = time.process_time()
    time.sleep(0.2)
    return time.process_time() - start < 0.02

def start(tight):
    hodograph.analyze(nets[:1], backend=BACKEND)
    work = lambda: ended.append(len(hodograph.analyze(nets, tight=tight, backend=BACKEND, threads=1)))
    thread, before = threading.Thread(target=work, daemon=True), time.process_time()
    thread.start()
    while time.process_time() < before + 0.1:
        time.sleep(0.001)
    assert not ended
    return thread
"""


def run_script(script: str) -> None:
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=300, check=False)
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr


@pytest.mark.parametrize("closing", ["hodograph._native.close()", "os.fork() or os._exit(0)"])
def test_closing_waits_for_a_call_on_another_thread(closing: str) -> None:
    run_script(f"""{IN_A_CALL}
thread = start(1000)
{closing}
assert is_idle(), "the call was still at work"
thread.join()
assert ended == [len(nets)] and len(hodograph.analyze(nets[:9], backend=BACKEND)) == 9
""")


def test_the_exit_stops_a_daemon_threads_call() -> None:
    # Handlers run last to first, so this one follows the package's. Unless it is stopped, the call takes many minutes.
    check = "import atexit; atexit.register(lambda: os._exit(0 if is_idle() and not ended else 1))"
    run_script(f"{check}\n{IN_A_CALL}\nstart(1e-4)")


def test_a_pipe_with_no_writer_does_not_hold_up_closing(tmp_path: Path) -> None:
    os.mkfifo(pipe := tmp_path / "pipe.step")
    with ThreadPoolExecutor(2) as pool:
        others = pool.submit(lambda: [hodograph.analyze(NETS) for _ in range(200)])
        reading = pool.submit(hodograph.analyze, pipe, backend=BACKENDS[-1])
        with pipe.open("wb") as writer:
            hodograph._native.close()
            writer.write(PINS.read_bytes())
        assert len(reading.result(timeout=60)) == len(hodograph.analyze(PINS))
        assert len(others.result(timeout=60)) == 200
