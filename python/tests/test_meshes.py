"""A mesh's tree, colours, parameters and edges, its files, and `info`."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import HOUSING, command

import hodograph

PINS = Path(HOUSING).parents[2] / "tests/formats/samples/pins.step"


def test_the_tree_leads_to_each_placement_and_its_rows() -> None:
    model = hodograph.read(PINS)
    mesh, leaves = hodograph.mesh(model, "0.1mm"), list[int]()

    def walk(node: hodograph.Occurrence, outer: Any) -> None:
        if node.part is not None:
            np.testing.assert_allclose(outer @ node.transform, model.parts[node.part].placements[node.instance])
            assert (mesh.face_rows["source"]["instance"][node.rows] == node.instance).all()
            leaves.extend(node.rows.start + k for body in node.bodies for k in body.faces)
        for child in node.children:
            walk(child, outer @ node.transform)

    for root in mesh.tree:
        walk(root, np.eye(4))
    assert sorted(leaves) == list(range(6)) and mesh.tolerance == 0.1
    assert [own.product for own in model.tree] == [own.product for own in hodograph.info(PINS).tree]


def test_edges_are_on_vertices_and_colours_are_the_faces() -> None:
    mesh, faces = hodograph.mesh(HOUSING, max_edge="5%"), hodograph.faces(HOUSING)
    assert {*map(tuple, np.concatenate(mesh.edges))} <= {*map(tuple, mesh.vertices)} and len(mesh.edges) > 37
    assert mesh.closed and mesh.parameters.shape == (len(mesh.vertices), 2)
    np.testing.assert_array_equal(mesh.face_rows["color"], faces["color"])
    corners, found = mesh.vertices[mesh.triangles], hodograph.info(HOUSING, units="cm")
    assert np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max() <= 0.5 * np.linalg.norm(found.size)
    assert (found.file_units, found.solids, found.faces) == ([1], 1, 37)


@pytest.mark.parametrize(
    "options",
    [
        {"tree": True, "edges": True, "compress": True, "up": "z", "triangles": 9000},
        {"format": "3mf", "max_edge": "5%"},
        {"format": "obj", "edges": True},
    ],
)
def test_split_files_are_the_commands(tmp_path: Path, options: dict[str, Any]) -> None:
    flags = [f"--{name.replace('_', '-')}" + ("" if own is True else f"={own}") for name, own in options.items()]
    command("mesh", HOUSING, "--split", "solids", *flags, "-o", tmp_path / "wanted")
    hodograph.mesh(HOUSING, split="solids", output=tmp_path / "found", **options)
    wanted, found = ({own.name: own.read_bytes() for own in (tmp_path / it).iterdir()} for it in ("wanted", "found"))
    assert wanted and found == wanted


def test_an_open_shell_and_a_garbled_name_are_warned_of() -> None:
    with pytest.warns(hodograph.SkippedWarning, match="4 free edges"):
        assert not hodograph.mesh([[[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]]], require_closed=True).closed
    data = Path(HOUSING).read_text().replace("'housing'", "'корпус'").encode("cp1251")
    assert hodograph.read("a.step", data, encoding="windows-1251").parts[0].name == "корпус"
    with pytest.warns(hodograph.HodographWarning, match="--encoding"):
        hodograph.read("a.step", data, faces=True)
