//! Telling from a few values that a field has no cone, which is far quicker than making its net again.

use std::f64::consts::FRAC_PI_2;

use glam::DVec3;

use super::cone::NEARLY_RIGHT;
use crate::geometry::Bezier;
use crate::geometry::cone::DEGENERATE_FLOOR;
use crate::query::{Cap, Probe};

/// Which of the `fields` (x_s, x_t and the normal) are worth a search. It is numerical: a wrong no leaves a safe π.
pub(super) fn may_have_cones(bezier: &Bezier, fields: [bool; 3]) -> [bool; 3] {
    let screened = |fields: [bool; 3], derivatives: &[[DVec3; 2]]| {
        let values = |field: usize| derivatives.iter().map(move |&[xs, xt]| [xs, xt, xs.cross(xt)][field]);
        [0, 1, 2].map(|field| fields[field] && (field == 0 || !bezier.is_curve()) && !fill_a_hemisphere(values(field)))
    };
    match screened(fields, &legs_at_corners(bezier)) {
        [false, false, false] => [false; 3],
        fields => screened(fields, &Probe::new(bezier).derivatives(&[0.0, 0.5, 1.0])),
    }
}

/// They point as x_s and x_t do.
fn legs_at_corners(bezier: &Bezier) -> [[DVec3; 2]; 4] {
    let ([m, n], point) = (bezier.degrees(), |i: usize, j: usize| bezier.control(i, j).truncate());
    [[0, 0], [m, n], [m, 0], [0, n]].map(|[i, j]| {
        let along_t = if n == 0 { DVec3::ZERO } else { point(i, j.max(1)) - point(i, j.max(1) - 1) };
        [point(i.max(1), j) - point(i.max(1) - 1, j), along_t]
    })
}

/// Whether the directions leave little or no room for a convex cone. Those that may be noise are passed over.
fn fill_a_hemisphere(vectors: impl Iterator<Item = DVec3> + Clone) -> bool {
    let floor = DEGENERATE_FLOOR * DEGENERATE_FLOOR * vectors.clone().map(DVec3::length_squared).fold(0.0, f64::max);
    let units = vectors.filter(|vector| vector.length_squared() > floor).filter_map(DVec3::try_normalize);
    let mut cap: Option<Cap> = None;
    // A cap that has grown may have left earlier directions behind, so each is tried twice.
    for unit in units.clone().chain(units) {
        let last = cap.unwrap_or(Cap::of(unit));
        let next = if unit.distance(last.center) > last.radius * (1.0 + 1e-9) { last.with(unit) } else { last };
        if next.radius >= (FRAC_PI_2 / (1.0 + NEARLY_RIGHT)).sin() {
            return true;
        }
        cap = Some(next);
    }
    false
}
