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

/// The least and the greatest of some points along a direction.
fn extremes(points: &[DVec3], along: DVec3) -> impl Iterator<Item = DVec3> {
    let (mut least, mut most) = ((f64::INFINITY, None), (f64::NEG_INFINITY, None));
    for point in points {
        let height = point.dot(along);
        least = if height <= least.0 { (height, Some(point)) } else { least };
        most = if height >= most.0 { (height, Some(point)) } else { most };
    }
    most.1.into_iter().chain(least.1).copied()
}

/// A part's outermost points along those lines stand for it, however it is turned. If its axes stay along the model's,
/// as they do unless it `is_turned`, those along the axes are enough.
pub(crate) fn outermost(body: &Body, is_turned: bool) -> Vec<DVec3> {
    let segments = body.edges.iter().flat_map(|edge| &edge.path.0).filter(|segment| segment.degree() > 1);
    let on_edges = segments.flat_map(|segment| ON_SEGMENT.map(|t| segment.point(t)));
    let curved = body.faces.iter().filter(|face| may_curve_both_ways(face));
    let inside = curved.flat_map(|face| inner_points(face, FACE_GRID).map(|at| face.surface.point(at)));
    let poles = body.faces.iter().flat_map(|face| &face.inner_poles).map(|pole| pole.point);
    let points: Vec<_> = body.vertices.iter().copied().chain(on_edges).chain(inside).chain(poles).collect();
    let needed = directions().filter(|along| is_turned || is_along_an_axis(*along));
    needed.flat_map(|along| extremes(&points, along)).collect()
}

fn is_along_an_axis(vector: DVec3) -> bool {
    vector.cmpne(DVec3::ZERO).bitmask().count_ones() == 1
}

/// A box round points of the placed faces. It is never larger than the faces' own box.
pub(crate) fn extent(parts: &[(&Body, &[DAffine3])]) -> Aabb {
    let boxes = parts.par_iter().map(|(body, placements)| {
        let is_turned = |map: &DAffine3| !(0..3).all(|k| is_along_an_axis(map.matrix3.col(k)));
        let points = outermost(body, placements.iter().any(is_turned));
        Aabb::of_points(placements.iter().flat_map(|map| points.iter().map(|point| map.transform_point3(*point))))
    });
    boxes.reduce(|| Aabb::EMPTY, |a, b| a.union(&b))
}
