"""Draws the README's picture from the command's rows: every point, arrow and cone in it is hodograph's own result.

usage: picture.py HODOGRAPH > docs/cones.svg    (needs numpy)
"""

import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Control points as x, y, z and weight: a rational cubic, and a bicubic patch with a hump.
CURVE = np.array([[0, 0, 0, 1], [1, 1, 0, 0.55], [2.05, 1.05, 0, 0.55], [3, 0.1, 0, 1]])
HEIGHTS = [[0, 0.25, 0.3, 0.05], [0.4, 0.8, 0.85, 0.45], [0.45, 0.85, 0.9, 0.5], [0.05, 0.35, 0.35, 0.1]]
PATCH = np.array([[[i - 1.5, j - 1.5, z, 1] for j, z in enumerate(row)] for i, row in enumerate(HEIGHTS)])

WIDTH, HEIGHT = 960, 300
# Each arrow keeps its colour in the next panel. These show on both backgrounds.
COLOURS = ["#8250df", "#2f81f7", "#12a0a0", "#2da44e", "#d6408f"]
# The picture has its own background, since a page's theme need not be the system's.
STYLE = """
svg { font: 14px Helvetica, Arial, sans-serif; stroke-linejoin: round; stroke-linecap: round; color: #1f2328 }
text { fill: currentColor; text-anchor: middle }
.title { font-weight: bold; font-size: 15px }
.paper { fill: #fff; stroke: #8b949e55 }
.curve { fill: none; stroke: currentColor; stroke-width: 2 }
.net { fill: none; stroke: #8b949e; stroke-width: 1.3; stroke-dasharray: 4 4 }
.point { fill: #8b949e }
.cone { fill: #f0a0202e; stroke: #d9820b; stroke-width: 1.5 }
.patch { stroke: #77828f; stroke-width: 0.4 }
text.cone { fill: #c9730a; stroke: none }
text.net { fill: #7b848e; stroke: none }
@media (prefers-color-scheme: dark) { svg { color: #e6edf3 } .paper { fill: #0d1117 } }
"""


def rows(job: str, net: Array, *flags: str) -> list[Any]:
    """What the command says of one curve or patch."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "net.npy")
        np.save(path, net[np.newaxis])
        output = subprocess.check_output([sys.argv[1], job, str(path), "--backend", "cpu", "-o", "-", *flags])
    return [json.loads(line) for line in output.splitlines()]


def samples(net: Array, count: int, field: str) -> Array:
    """A vector field at `count` even steps of each parameter."""
    values = [row[field] for row in rows("curvature", net, "--grid", str(count))]
    return np.reshape(values, (count,) * (net.ndim - 1) + (3,))


@dataclass
class Panel:
    """An orthographic view: where the origin is on the page, pixels for a unit, and the camera's angles in degrees."""

    origin: tuple[float, float]
    scale: float
    azimuth: float = 0
    elevation: float = 90

    def project(self, points: Array) -> Array:
        turn, tilt = math.radians(self.azimuth), math.radians(self.elevation)
        right = [math.cos(turn), math.sin(turn), 0]
        down = [math.sin(turn) * math.sin(tilt), -math.cos(turn) * math.sin(tilt), -math.cos(tilt)]
        return np.asarray(self.origin + self.scale * points @ np.transpose([right, down]))

    def line(self, points: Array, style: str) -> str:
        return shape("polyline", self.project(points), f'class="{style}"')

    def net(self, points: Array) -> Iterator[str]:
        yield self.line(points, "net")
        for x, y in self.project(points):
            yield f'<rect class="point" x="{x - 3.5:.1f}" y="{y - 3.5:.1f}" width="7" height="7"/>'

    def arrow(self, start: Array, vector: Array, colour: str) -> str:
        tail, tip = self.project(np.array([start, start + vector]))
        along = (tip - tail) / np.linalg.norm(tip - tail)
        neck, across = tip - 9 * along, 3.6 * np.array([-along[1], along[0]])
        shaft = shape("polyline", np.array([tail, neck]), f'stroke="{colour}" stroke-width="2"')
        return shaft + shape("polygon", np.array([tip, neck + across, neck - across]), f'fill="{colour}"')


def shape(tag: str, pixels: Array, attributes: str) -> str:
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels)
    return f'<{tag} {attributes} points="{points}"/>'


def label(x: float, y: float, words: str, style: str = "plain") -> str:
    return f'<text class="{style}" x="{x}" y="{y}">{words}</text>'


def caption(x: float, title: str, first: str, second: str) -> str:
    return label(x, 28, title, "title") + label(x, HEIGHT - 34, first) + label(x, HEIGHT - 16, second)


def curve_panels() -> Iterator[str]:
    row = rows("analyze", CURVE, "--with", "exact-hodographs")[0]
    derivative, cone = row["exact_hodographs"][0], row["tangent_cones"][0]
    hodograph = np.column_stack([derivative["points"], derivative["weights"]])
    velocities = samples(hodograph, len(COLOURS), "point")

    panel = Panel((24, 172), 61)
    yield caption(125, "A curve", "The squares are its control net,", "and the arrows its velocity.")
    yield from panel.net(CURVE[:, :3])
    yield panel.line(samples(CURVE, 49, "point"), "curve")
    for point, velocity, colour in zip(samples(CURVE, len(COLOURS), "point"), velocities, COLOURS, strict=True):
        yield panel.arrow(point, velocity / 5, colour)
    yield label(116, 98, "net", "net")

    panel = Panel((274, 145), 26.5)
    yield caption(365, "Its hodograph", "The curve that the velocity traces.", "A cone round its net holds it all.")
    middle, reach = math.atan2(cone["axis"][1], cone["axis"][0]), 1.03 * np.linalg.norm(hodograph[:, :3], axis=1).max()
    angles = middle + np.linspace(-1, 1, 33) * cone["half_angle"]
    rim = reach * np.column_stack([np.cos(angles), np.sin(angles), np.zeros_like(angles)])
    yield shape("polygon", panel.project(np.vstack([np.zeros(3), rim])), 'class="cone"')
    yield from panel.net(hodograph[:, :3])
    yield panel.line(samples(hodograph, 49, "point"), "curve")
    for velocity, colour in zip(velocities, COLOURS, strict=True):
        yield panel.arrow(np.zeros(3), velocity, colour)
    yield label(436, 66, "tangent cone", "cone") + label(429, 148, "net", "net")


def patch_panels() -> Iterator[str]:
    cone = rows("analyze", PATCH)[0]["normal_cone"]
    cells, step = 12, 4
    points, normals = samples(PATCH, cells + 1, "point"), samples(PATCH, cells + 1, "normal")
    # From the back to the front, as they are painted.
    marked = [(i, j) for j in range(cells, -1, -step) for i in range(0, cells + 1, step)]

    panel = Panel((618, 185), 48, azimuth=25, elevation=28)
    yield caption(618, "A patch", "The arrows are some", "of its normals.")
    for j in reversed(range(cells)):
        for i in range(cells):
            corners = points[[i, i + 1, i + 1, i], [j, j, j + 1, j + 1]]
            lightness = 35 + 50 * normals[i, j] @ [-0.45, -0.3, 0.84]
            yield shape("polygon", panel.project(corners), f'class="patch" fill="hsl(212,18%,{lightness:.0f}%)"')
    for i, j in marked:
        yield panel.arrow(points[i, j], 0.8 * normals[i, j], COLOURS[i // step])

    panel = Panel((842, 232), 135, panel.azimuth, panel.elevation)
    degrees = math.degrees(cone["half_angle"])
    yield caption(
        842, "Its normal cone", "It holds every normal: all are", f"within {math.ceil(degrees)}° of one direction."
    )
    axis = np.array(cone["axis"])
    first = np.cross(axis, [0, 1, 0]) / np.linalg.norm(np.cross(axis, [0, 1, 0]))
    turns = np.linspace(0, math.tau, 72, endpoint=False)[:, np.newaxis]
    rim = panel.project(
        axis + math.tan(cone["half_angle"]) * (np.cos(turns) * first + np.sin(turns) * np.cross(axis, first))
    )
    # The cone's outline leaves its apex toward the two points of the rim that lie farthest to each side.
    slopes = (rim[:, 0] - panel.origin[0]) / (panel.origin[1] - rim[:, 1])
    left, right = slopes.argmin(), slopes.argmax()
    near_rim = np.roll(rim, -right, axis=0)[: (left - right) % len(rim) + 1]
    yield shape("polygon", rim, 'class="cone"')
    for i, j in marked:
        yield panel.arrow(np.zeros(3), normals[i, j], COLOURS[i // step])
    yield shape("polygon", np.vstack([panel.origin, near_rim]), 'class="cone"')


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}">',
        "<title>A curve, its hodograph and tangent cone; a patch and its normal cone</title>",
        f"<style>{STYLE}</style>",
        f'<rect class="paper" x="0.5" y="0.5" width="{WIDTH - 1}" height="{HEIGHT - 1}" rx="8"/>',
        *curve_panels(),
        f'<path class="paper" d="M{WIDTH / 2 + 12} 16V{HEIGHT - 16}"/>',
        *patch_panels(),
        "</svg>\n",
    ]
    sys.stdout.buffer.write("\n".join(lines).encode())


if __name__ == "__main__":
    main()
