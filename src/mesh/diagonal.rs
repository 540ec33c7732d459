//! The size of a model, for the default tolerance.

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::estimate::{inner_points, may_curve_both_ways};
use crate::Aabb;
use crate::brep::Body;

/// Heuristics: where each curved segment is sampled, and the least rows and columns of a face's samples. Too few
/// would only make the default tolerance finer.
const ON_SEGMENT: [f64; 4] = [0.25, 0.5, 0.75, 1.0];
const FACE_GRID: usize = 6;

/// The 49 lines through the origin and another point of the lattice from −2 to 2. The points are counted in base 5,
/// from the one after the origin, and those that double another are left out.
fn directions() -> impl Iterator<Item = DVec3> {
    let all = (63..125).map(|k| [k / 25, k / 5 % 5, k % 5].map(|step| step - 2));
    all.filter(|steps| steps.iter().any(|step| step % 2 != 0)).map(|steps| DVec3::from(steps.map(f64::from)))
}

/// A part's outermost points along those lines stand for it, however it is turned.
fn outermost(body: &Body) -> Vec<DVec3> {
    let segments = body.edges.iter().flat_map(|edge| &edge.path.0).filter(|segment| segment.degree() > 1);
    let on_edges = segments.flat_map(|segment| ON_SEGMENT.map(|t| segment.point(t)));
    let curved = body.faces.iter().filter(|face| may_curve_both_ways(face));
    let inside = curved.flat_map(|face| inner_points(face, FACE_GRID).map(|at| face.surface.point(at)));
    let poles = body.faces.iter().flat_map(|face| &face.inner_poles).map(|pole| pole.point);
    let points: Vec<_> = body.vertices.iter().copied().chain(on_edges).chain(inside).chain(poles).collect();
    let farthest = |along: DVec3| points.iter().copied().max_by(|a, b| a.dot(along).total_cmp(&b.dot(along)));
    directions().flat_map(|along| [along, -along]).filter_map(farthest).collect()
}

/// The diagonal of a box round points of the placed faces. It is never more than that of the faces' own box.
pub(super) fn diagonal(parts: &[(&Body, &[DAffine3])]) -> f64 {
    let boxes = parts.par_iter().map(|(body, placements)| {
        let points = outermost(body);
        Aabb::of_points(placements.iter().flat_map(|map| points.iter().map(|point| map.transform_point3(*point))))
    });
    boxes.reduce(|| Aabb::EMPTY, |a, b| a.union(&b)).diagonal()
}
