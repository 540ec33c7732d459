"""The checks of faces, solids and clearance, against known answers and the command."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from support import HOUSING, PINS, ROOT, assert_same, command_rows

import hodograph

CUP = ROOT / "examples/models/cup.step"


def test_checks_are_those_of_the_command(tmp_path: Path) -> None:
    rows = hodograph.faces(CUP, pull=(0, 0, 2), radii=True, thickness=True, report=tmp_path / "cup.html")
    assert_same(rows, command_rows(tmp_path, "faces", CUP, "--pull", "0,0,1", "--with", "radii,thickness"))
    assert rows["shape"][rows["undercut"]].tolist() == [b"cylinder"]
    assert rows["least_radius"]["concave"].min() == pytest.approx(1.5)
    assert rows["thickness"][rows["has_thickness"]].min() == pytest.approx(2)
    assert abs(rows["draft"][0]) == pytest.approx([math.radians(2)] * 2)
    assert (tmp_path / "cup.html").read_text().startswith("<!doctype html>")


@pytest.mark.parametrize("pull", [(0, 0, 0), (1, 2), (math.nan, 0, 1)])
def test_a_bad_pull_writes_no_page(pull: tuple[float, ...], tmp_path: Path) -> None:
    with pytest.raises(hodograph.InvalidError, match="pull"):
        hodograph.faces(CUP, pull=pull, report=tmp_path / "cup.html")
    assert list(tmp_path.iterdir()) == []


def test_solids_are_those_of_the_command(tmp_path: Path) -> None:
    rows = hodograph.solids([CUP, PINS], density="2g/cm3")
    assert_same(rows, command_rows(tmp_path, "solids", CUP, PINS, "--density", "2g/cm3"), but=("path",))
    assert rows["path"][0] == (b"cup",)
    assert len(rows["path"][-1]) > 1
    np.testing.assert_allclose(rows["mass"], 2e-6 * rows["volume"])
    with pytest.raises(hodograph.InvalidError, match="density"):
        hodograph.solids(CUP, density=-1)


def test_clearance_is_that_of_the_command(tmp_path: Path) -> None:
    rows = hodograph.clearance([CUP, HOUSING], within="1mm", report=tmp_path / "page.html")
    assert_same(rows, command_rows(tmp_path, "clearance", CUP, HOUSING, "--within", 1), but=("path",))
    assert (rows["verdict"].tolist(), rows["b"]["path"][0]) == ([b"clash"], (b"housing",))
    assert max(hodograph.distance(model, rows["points"][0])["distance"].max() for model in (CUP, HOUSING)) < 1e-3
    assert len(hodograph.clearance(CUP)) == 0


def test_trimmed_curvature_keeps_to_the_faces() -> None:
    points = [hodograph.curvature(hodograph.read(CUP), 6, trim=trim)["point"] for trim in (True, False)]
    trimmed, whole = (abs(hodograph.distance(CUP, own)["distance"]).max() for own in points)
    assert trimmed < 1e-3 < whole


def test_the_manuals_example(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)
    (block,) = re.findall(r"```python\n(.*?)```", Path("docs/making.md").read_text(), re.DOTALL)
    exec(block, {})  # noqa: S102
