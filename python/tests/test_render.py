"""Pictures, against the command's and against rays."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import BACKENDS, HOUSING, command

import hodograph


@pytest.mark.parametrize("backend", [own for own in BACKENDS if own != "reference"])
def test_a_picture_and_its_buffers_are_the_commands(tmp_path: Path, backend: str) -> None:
    view = ["--size", "96x64", "--look-from=-1,2,3", "--section", "0,0,0,0,1,0", "--backend", backend]
    command("render", HOUSING, *view, "-o", tmp_path / "a.png", "--buffers", tmp_path / "a.npy")
    asked: dict[str, Any] = {
        "size": (96, 64),
        "look_from": (-1, 2, 3),
        "section": [(0, 0, 0), (0, 1, 0)],
        "backend": backend,
    }
    picture = hodograph.render(HOUSING, tmp_path / "b.png", buffers=tmp_path / "b.npy", **asked)
    assert picture.colors.shape == (64, 96, 3) and picture.buffers is not None and picture.buffers.shape == (64, 96)
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes() == picture._repr_png_()
    for name in "ab":
        np.testing.assert_array_equal(np.load(tmp_path / f"{name}.npy"), picture.buffers)


def test_the_middle_pixel_sees_what_a_ray_hits() -> None:
    picture = hodograph.render(hodograph.read(HOUSING), size=(41, 31), buffers=True)
    [hit] = hodograph.rays(HOUSING, [[*picture.eye, *(picture.target - picture.eye)]])
    assert picture.buffers is not None
    seen = picture.buffers[15, 20]
    assert abs(seen["distance"] - hit["distance"]) < 2 and seen["entity"] == hit["source"]["entity"]
    assert picture.buffers[0, 0]["distance"] == np.inf and list(picture.colors[0, 0]) == [255] * 3


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"eye": (1, 2)}, "3 numbers"),
        ({"size": (0, 5)}, "each side"),
        ({"fov": 180}, "field of view"),
        ({"up": (0, 0, 0)}, "direction"),
        ({"output": "a.jpg"}, ".png"),
    ],
)
def test_a_bad_view_is_refused(options: dict[str, Any], cause: str) -> None:
    with pytest.raises(hodograph.InvalidError, match=cause):
        hodograph.render(HOUSING, **options)
