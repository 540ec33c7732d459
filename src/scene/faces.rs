//! From a face to its leaves.

use glam::{DVec2, DVec3};

use super::cell::{Cell, MOST_BEND, MOST_BEND_FOR_RAYS, cut_up, frame_of};
use super::chart::{Chart, Window};
use super::closed::{Closed, Shape};
use super::frame::Sizing;
use super::leaf::{Boxed, Form, Leaf};
use crate::brep::{Body, Face, Trim};
use crate::geometry::{Aabb, Bezier, Parameter};

/// A piece is not shrunk below this share of its width, which would leave its tangents few digits.
const THINNEST: f64 = 1e-3;

/// Nor is a side of it moved by less than this share, which would gain nothing.
const LEAST_SHRINKING: f64 = 0.02;

/// Trimmed pieces may leave out a rim of a tenth of this share of a face's size.
const RIM: f64 = 1e-5;

/// The control points of a face's edges, and its inner poles. Their hull holds a face on a plane or a cone.
fn outline<'a>(body: &'a Body, face: &'a Face) -> impl Iterator<Item = DVec3> {
    let on_edges = face.coedges().flat_map(|coedge| body.edges[coedge.edge].path.points());
    on_edges.chain(face.inner_poles.iter().map(|pole| pole.point))
}

/// The closed form of the face that is number `place` in its lump, if it has one, and its leaves.
pub(super) fn leaves(body: &Body, face: &Face, place: u32, sizing: &Sizing) -> (Option<Closed>, Vec<Boxed>) {
    let near = face.surface.analytic.map(|_| Aabb::of_points(outline(body, face)).center());
    let closed = near.and_then(|near| Closed::of(face, sizing, if near.is_finite() { near } else { sizing.centre }));
    let Some(Closed { frame, shape, .. }) = closed.filter(Closed::is_quadric) else {
        return (closed, cells(face, place, sizing, closed.map_or(MOST_BEND, |_| MOST_BEND_FOR_RAYS)));
    };
    let (mut bounds, mut outer) = (Aabb::EMPTY, Aabb::EMPTY);
    let mut add = |point: DVec3| {
        let point = sizing.point(point);
        (bounds, outer) =
            (bounds.union(&Aabb::of_points([frame.point_in(point)])), outer.union(&Aabb::of_points([point])));
    };
    // A step between two edges may be a gap from their vertex, which may be as far from their ends.
    let mut margin = 2.0 * face.gap * sizing.stretch;
    if let Shape::Torus { minor, .. } = shape {
        face.trimmed_pieces().for_each(|piece| piece.bezier().points().for_each(&mut add));
        margin += RIM * minor;
    }
    outline(body, face).for_each(add);
    (
        closed,
        vec![(Leaf { frame, bounds: bounds.widened(margin), face: place, form: Form::Whole }, outer.widened(margin))],
    )
}

/// Each piece that may hold some of a face: in its lump's coordinates, shrunk to that, and facing outward. With it come
/// its chart, the parameters of what it holds, and whether it is cut.
pub(super) fn nets(face: &Face, sizing: &Sizing) -> impl Iterator<Item = (Bezier, Chart, Window, bool)> {
    face.pieces().iter().enumerate().filter_map(|(index, piece)| {
        let mut chart = Chart::of_piece(face, index);
        let (held, is_cut) = face.held(chart.window([DVec2::ZERO, DVec2::ONE]))?;
        let mut net = Bezier::from_valid(piece.bezier().degrees(), sizing.controls(piece.bezier().controls()));
        if is_cut {
            chart = chart.part(shrink(&mut net, chart.shares(held)));
        }
        if sizing.mirrors() {
            (net, chart) = (net.reversed(), chart.part([DVec2::X, DVec2::Y]));
        }
        Some((net, chart, held, is_cut))
    })
}

fn cells(face: &Face, place: u32, sizing: &Sizing, most_bend: f64) -> Vec<Boxed> {
    let mut leaves = Vec::new();
    for (net, chart, _, is_cut) in nets(face, sizing) {
        let keep = |window: Window, is_cut: bool| match is_cut.then(|| face.side(chart.window(window))) {
            Some(Trim::Outside) => None,
            side => Some(side == Some(Trim::Cut)),
        };
        cut_up(net, most_bend, is_cut, keep, |net, window, is_cut| {
            let frame = frame_of(net);
            let (cell, bounds) = Cell::new(net, &frame);
            let form = Form::Patch(Box::new(Cell { chart: chart.part(window), is_cut, ..cell }));
            leaves.push((Leaf { frame, bounds, face: place, form }, net.bounding_box()));
        });
    }
    leaves
}

/// Cuts a net down to a part that has all of `window`, and gives that part's window.
fn shrink(net: &mut Bezier, window: Window) -> Window {
    let [mut low, mut high] = [window[0] - 0.5 * THINNEST, window[1] + 0.5 * THINNEST];
    for (k, along) in [Parameter::S, Parameter::T].into_iter().enumerate() {
        if high[k] < 1.0 - LEAST_SHRINKING {
            [*net, _] = net.split_at(along, high[k]);
        } else {
            high[k] = 1.0;
        }
        if low[k] > LEAST_SHRINKING {
            [_, *net] = net.split_at(along, low[k] / high[k]);
        } else {
            low[k] = 0.0;
        }
    }
    [low, high]
}
