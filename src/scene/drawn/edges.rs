//! From the stretches of a lump's edges to their cells.

use glam::{DVec2, DVec3, DVec4};

use super::record::{BESIDE_PLANES, IS_EDGE, IS_SEAM, Record, Sweep, folded};
use crate::brep::Analytic;
use crate::geometry::Bezier;
use crate::scene::leaf::{Beside, Form, Leaf, Line, On};
use crate::scene::lump::Lump;

/// That of a leaf, if it is of an edge. `error` gives that of a face's arcs there, and `color` the face's.
pub(super) fn cell(
    lump: &Lump,
    leaf: &Leaf,
    error: impl Fn(Beside) -> f64,
    color: impl Fn(u32) -> u32,
) -> Option<Record> {
    let (Form::Edge(stretch), frame) = (&leaf.form, &leaf.frame) else { return None };
    let placed = |own: &DVec4| frame.point_out(own.truncate() / own.w).extend(own.w);
    let net = Bezier::from_valid(stretch.cell.degrees, stretch.cell.controls.iter().map(placed).collect());
    let mut record = match stretch.line {
        Line::Arc { radius, end } => {
            let (angle, [x, y]) = (end.to_angle(), [frame.axes.x_axis, frame.axes.y_axis].map(|own| radius * own));
            let sweep = Sweep { angles: angle * DVec2::X, around: [angle * y, -angle * angle * x], ..Sweep::default() };
            Record::of_sweep(frame.origin + x, sweep, radius * angle * angle * DVec3::X)
        }
        _ => Record::of_net(&net),
    };
    let [a, b] = stretch.beside;
    let is_plane = |own: Beside| matches!(lump.face(own.face).surface.analytic, Some(Analytic::Plane { .. }));
    // A free edge has one use twice, and a seam two uses by one face. Neither a seam nor a point is drawn as a line.
    let is_seam = a.face == b.face && matches!([a.on, b.on], [On::Coedge(a), On::Coedge(b)] if a != b);
    record.flags |= IS_EDGE
        | if is_plane(a) && is_plane(b) { BESIDE_PLANES } else { 0 }
        | if is_seam || stretch.range[0] == stretch.range[1] { IS_SEAM } else { 0 };
    record.radius = stretch.radius + error(a).max(error(b)) * lump.sizing.stretch;
    record.colors = [a.face, b.face].map(color);
    record.sides = [a, b].map(|beside| {
        let [first, middle, last] =
            [0.0, 0.5, 1.0].map(|at| folded(lump.normal_beside(stretch, beside, net.evaluate(at, 0.0), at)));
        [first, middle, last, lump.faces[beside.face as usize].index as u32]
    });
    Some(record)
}
