"""The functions against the native command's output, and the package's command against the native one."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import BACKENDS, COMMAND, HOUSING, PINS, SAMPLES, assert_same, bumpy, command, command_rows

import hodograph

OURS = [sys.executable, "-m", "hodograph"]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--curves --units in", {"curves": True, "units": "in"}),
        ("--normals tangents --tolerance 0.01", {"normals": "tangents", "tolerance": 0.01}),
        ("--tight 1", {"tight": 1}),
        ("--trim", {"trim": True}),
        ("--max-angle 20", {"max_angle": 20}),
        ("--max-angle 20 --trim", {"max_angle": 20, "trim": True}),
    ],
)
def test_analyze(tmp_path: Path, flags: str, options: dict[str, Any]) -> None:
    wanted = command_rows(tmp_path, "analyze", HOUSING, *flags.split())
    assert_same(hodograph.analyze(HOUSING, **options), wanted)


def test_a_folder_of_every_format(tmp_path: Path) -> None:
    rows, wanted = hodograph.analyze(SAMPLES), command_rows(tmp_path, "analyze", SAMPLES)
    assert_same(rows, wanted)
    assert np.asarray(rows).dtype == wanted.dtype


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("is_curve", [False, True])
def test_every_output_of_an_array(tmp_path: Path, backend: Any, is_curve: bool) -> None:
    np.save(path := tmp_path / "nets.npy", nets := bumpy(50, 3, 2)[:, :, 0] if is_curve else bumpy(50, 3, 2))
    extra = "nets,hodographs,bounding-vectors,normal-net,exact-hodographs"
    flags = ["--backend", backend, "--with", extra, "--cull-records", tmp_path / "records"]
    wanted = command_rows(tmp_path, "analyze", path, *flags)
    rows = hodograph.analyze(nets, outputs="all", backend=backend)
    assert_same(rows, wanted, but=("file", "normal_net") if is_curve else ("file",))
    assert is_curve or rows["cull_record"].tobytes() == (tmp_path / "records").read_bytes()
    assert rows.stats["on_gpu" if backend == "gpu" else "on_cpu"] == 50
    bare = command_rows(tmp_path, "analyze", path, "--backend", backend)
    assert_same(hodograph.analyze(nets, backend=backend), bare, but=("file",))


def test_nets_of_mixed_degrees_and_parts(tmp_path: Path) -> None:
    command("analyze", PINS, "--curves", "--parts", "--with", "nets,hodographs", "-o", tmp_path / "rows.jsonl")
    wanted = [json.loads(line) for line in (tmp_path / "rows.jsonl").read_text().splitlines()]
    model = hodograph.read(PINS, curves=True)
    rows = hodograph.analyze(model, outputs=["nets", "hodographs"], parts=True)
    for row, own in zip(rows, wanted, strict=True):
        assert [row[name].tolist() for name in ("points", "weights", "part")] == [
            own[name] for name in ("points", "weights", "part")
        ]
        assert row["hodographs"]["s"].tolist() == own["hodographs"][0]
    assert (model.parts[0].name, model.parts[0].placements.tolist()) == (
        wanted[0]["part_name"],
        wanted[0]["placements"],
    )
    assert len(model) == len(model.pieces) == 2 * len(rows)


@pytest.mark.parametrize("backend", BACKENDS)
def test_curvature(tmp_path: Path, backend: Any) -> None:
    wanted = command_rows(tmp_path, "curvature", PINS, "--curves", "--grid", 3, "--backend", backend)
    assert_same(hodograph.curvature(PINS, 3, curves=True, backend=backend), wanted)


def test_faces(tmp_path: Path) -> None:
    assert_same(hodograph.faces([HOUSING, PINS]), command_rows(tmp_path, "faces", HOUSING, PINS))
    np.save(path := tmp_path / "nets.npy", nets := bumpy(3))
    assert_same(hodograph.faces(nets), command_rows(tmp_path, "faces", path), but=("file",))


@pytest.mark.parametrize("suffix", ["glb", "stl", "obj"])
def test_mesh_files(tmp_path: Path, suffix: str) -> None:
    command("mesh", HOUSING, "--tolerance", 0.2, "-o", tmp_path / f"wanted.{suffix}")
    mesh = hodograph.mesh(HOUSING, tolerance=0.2, output=tmp_path / f"found.{suffix}")
    written = (tmp_path / f"wanted.{suffix}").read_bytes()
    assert (tmp_path / f"found.{suffix}").read_bytes() == written
    assert [own.name for own in tmp_path.iterdir() if own.suffix != f".{suffix}"] == ["housing.mtl"] * (suffix == "obj")
    if suffix == "stl":
        facets = np.frombuffer(written, [("normal", "f4", 3), ("corners", "f4", (3, 3)), ("spare", "u2")], offset=84)
        np.testing.assert_array_equal(mesh.vertices[mesh.triangles].astype("f4"), facets["corners"])


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["--version"], 0),
        (["analyze", "--help"], 0),
        (["analyze", PINS, "-o", "-"], 0),
        (["analyze", "missing.step"], 1),
        (["analyze", "--wrong"], 2),
        (["faces", PINS, "missing.step", "-o", "-"], 3),
    ],
)
def test_the_two_commands_agree(arguments: list[Any], status: int) -> None:
    ours, native = (subprocess.run([*own, *arguments], capture_output=True, check=False) for own in (OURS, [COMMAND]))
    assert (ours.returncode, ours.stdout, ours.stderr) == (status, native.stdout, native.stderr)


@pytest.mark.parametrize(("ending", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 130), (signal.SIGKILL, -9)])
def test_the_command_leaves_no_file_however_it_ends(tmp_path: Path, ending: int, status: int) -> None:
    os.mkfifo(never := tmp_path / "never.bpt")
    arguments = [*OURS, "analyze", str(never), "-o", str(tmp_path / "rows.jsonl")]
    # A test run in the background would hand down an ignored SIGINT.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    # Opening the pipe waits for the command to read it, by when it has started its output.
    with subprocess.Popen(arguments, stderr=subprocess.PIPE) as process, never.open("wb"):
        signal.signal(signal.SIGINT, before)
        assert len(list(tmp_path.iterdir())) == 2
        process.send_signal(ending)
        # The process that cleans up holds standard error until it is done.
        process.communicate(timeout=60)
    assert (process.returncode, list(tmp_path.iterdir())) == (status, [never])
