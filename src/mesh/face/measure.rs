//! What a chart says of a triangle or a side: its error and its normals.

use glam::{DVec2, DVec3};

use super::chart::{Chart, ChartKind, INWARD};
use super::node::Node;
use crate::brep::Analytic;
use crate::mesh::bound::{CurvedTriangle, band_diameter, revolved_error, sphere_error};

/// Heuristic: a midside offset that would move a point by under this share of the tolerance is not worth its terms.
const LEAST_MIDSIDE: f64 = 0.1;
/// The share of the tolerance that a triangle may give up for a vertex that joining has moved.
const MOST_FOR_JOINING: f64 = 0.75;
/// A one-sided normal is taken this share of the way into its triangle: beyond the rounding of the parameters, and
/// too near to differ from the limit in an f32.
const ONE_SIDED: f64 = 1e-7;
/// Heuristic: a pole that a file leaves inexact has a rim, and its normal is taken this many radii clear of that.
const CLEAR_OF_RIM: f64 = 30.0;
/// Heuristic: a turn within this share of an analytic face's size is sharp, as round the apex of a cone.
const APEX: f64 = 1e-6;

impl Chart<'_> {
    /// The parameters and the surface's points at the ends of a side.
    fn ends(&self, a: &Node, b: &Node) -> ([DVec2; 2], [DVec3; 2]) {
        let at = self.side(a, b);
        let point = |node: &Node, at| if node.pole.is_some() { self.surface.point(at) } else { node.point };
        (at, [point(a, at[0]), point(b, at[1])])
    }

    /// The error that a triangle or a chord may have. What joining has moved a loose face off its surface is taken out
    /// of the tolerance, if it fits.
    pub fn allowance(&self, nodes: &[&Node]) -> f64 {
        let tolerance = self.limits.tolerance;
        let moved = || nodes.iter().map(|node| node.position.distance(node.point)).fold(0.0, f64::max);
        let moved = self.face.is_loose.then(moved).filter(|&moved| moved < tolerance).unwrap_or(0.0);
        tolerance - moved.min(MOST_FOR_JOINING * tolerance)
    }

    /// Fails once a part of the surface has been met that no triangle, however small, could be proved to be near.
    pub fn check_resolved(&self) -> Result<(), &'static str> {
        match &self.kind {
            ChartKind::Spline(tree) if tree.unresolved > self.limits.tolerance => Err(
                "its surface bends by more than the tolerance within the last digits of its parameters, as it does \
                 where weights are very far apart",
            ),
            _ => Ok(()),
        }
    }

    /// The midside offset of a side that is inside the face, and about how far its middle is from a spline.
    pub fn midside(&mut self, a: &Node, b: &Node) -> (DVec2, f64) {
        let ([from, to], [start, end]) = self.ends(a, b);
        let ChartKind::Spline(tree) = &mut self.kind else { return (DVec2::ZERO, 0.0) };
        let near = LEAST_MIDSIDE * self.limits.tolerance;
        let (midside, miss) = tree.midside_toward(0.5 * (from + to), 0.5 * (start + end), near);
        (self.creases.kept_on_line(midside, from, to), miss)
    }

    /// A bound on the distance between a triangle and its piece of the surface, unless it is over `limit`.
    pub fn error(&mut self, nodes: [&Node; 3], midsides: [DVec2; 3], limit: f64) -> f64 {
        let first_clear = nodes.iter().find(|node| node.pole.is_none());
        let corners = nodes.map(|node| self.seen_from(node, first_clear.map_or(self.surface.middle(), |node| node.at)));
        let points = nodes.map(|node| node.point);
        match &mut self.kind {
            ChartKind::Plane(plane) => plane.thickness,
            ChartKind::Sphere(sphere) => sphere_error(sphere.radius, points),
            ChartKind::Revolved(form) => {
                match (revolved_error(form, corners, nodes.map(|node| node.pole.is_some())), *form) {
                    (f64::INFINITY, _) => band_diameter(form, corners),
                    (_, Analytic::Torus { major: 0.0, minor, .. }) => sphere_error(minor, points),
                    (error, _) => error,
                }
            }
            ChartKind::Spline(_) if nodes.iter().any(|node| node.pole.is_some()) => {
                self.error_at_pole(nodes, midsides, limit)
            }
            ChartKind::Spline(tree) => {
                let normal = nodes.iter().map(|node| node.normal).sum();
                tree.error(CurvedTriangle { corners, points, midsides, diagonal_shift: DVec3::ZERO, normal }, limit)
            }
        }
    }

    /// The same for a triangle whose edge is beyond a `strip` of surface. A closed form's error is along the normal,
    /// and a spline's may have any direction.
    pub fn error_with_strip(&mut self, strip: f64, nodes: [&Node; 3], midsides: [DVec2; 3], limit: f64) -> f64 {
        let error = self.error(nodes, midsides, limit);
        if self.is_spline() || strip == 0.0 { error + strip } else { error.hypot(strip) }
    }

    /// A dearer bound, if it is within `limit`, for a triangle of a spline that has no corner at a pole.
    pub fn tight_error(&mut self, nodes: [&Node; 3], midsides: [DVec2; 3], limit: f64) -> Option<f64> {
        let ChartKind::Spline(tree) = &mut self.kind else { return None };
        let (corners, points) = (nodes.map(|node| node.at), nodes.map(|node| node.point));
        let normal = nodes.iter().map(|node| node.normal).sum();
        let triangle = CurvedTriangle { corners, points, midsides, diagonal_shift: DVec3::ZERO, normal };
        let has_pole = nodes.iter().any(|node| node.pole.is_some());
        (!has_pole).then(|| tree.tight_error(triangle, limit)).filter(|&error| error <= limit)
    }

    /// The piece of the surface is a quadrilateral in parameters, with one side on the pole.
    fn error_at_pole(&mut self, mut nodes: [&Node; 3], mut midsides: [DVec2; 3], limit: f64) -> f64 {
        let Some(first) = (0..3).find(|&k| nodes[k].pole.is_some() && nodes[(k + 1) % 3].pole.is_none()) else {
            return if nodes.iter().all(|node| node.pole == nodes[0].pole) { 0.0 } else { f64::INFINITY };
        };
        nodes.rotate_left(first);
        midsides.rotate_left(first);
        if nodes[2].pole.is_some() {
            if nodes[2].pole != nodes[0].pole {
                return f64::INFINITY;
            }
            (nodes[2], midsides) = (nodes[1], [midsides[0], DVec2::ZERO, midsides[1]]);
        }
        let ([pole_a, a], [top_a, at_a]) = self.ends(nodes[0], nodes[1]);
        let ([pole_b, b], [top_b, at_b]) = self.ends(nodes[0], nodes[2]);
        let (middle, normal) = (0.25 * (top_a + top_b + at_a + at_b), nodes[1].normal + nodes[2].normal);
        let ChartKind::Spline(tree) = &mut self.kind else { return f64::INFINITY };
        let across = tree.midside_toward(0.5 * (pole_a + b), middle, LEAST_MIDSIDE * self.limits.tolerance).0;
        // The quadrilateral's centre is paired with the mean of its corners, which is not on the diagonal's chord.
        let diagonal_shift = middle - 0.5 * (top_a + at_b);
        let halves = [
            ([pole_a, a, b], [top_a, at_a, at_b], [midsides[0], midsides[1], across]),
            ([pole_a, pole_b, b], [top_a, top_b, at_b], [DVec2::ZERO, midsides[2], across]),
        ];
        let error = |(corners, points, midsides)| {
            tree.error(CurvedTriangle { corners, points, midsides, diagonal_shift, normal }, limit)
        };
        halves.map(error).into_iter().fold(0.0, f64::max)
    }

    /// The surface's normals at the corners. At a pole or on a crease they are limits from within the triangle.
    pub fn normals(&self, nodes: [&Node; 3]) -> [DVec3; 3] {
        if nodes.iter().all(|node| node.pole.is_none() && !node.is_on_crease) {
            return nodes.map(|node| node.normal);
        }
        let clear = || nodes.iter().filter(|node| node.pole.is_none());
        let count = clear().count();
        let beside =
            if count == 0 { self.surface.middle() } else { clear().map(|node| node.at).sum::<DVec2>() / count as f64 };
        let centre = nodes.iter().map(|node| self.seen_from(node, beside)).sum::<DVec2>() / 3.0;
        nodes.map(|node| match self.pole_of(node) {
            Some(pole) => {
                let reach = clear().map(|other| other.point.distance(pole.point)).fold(0.0, f64::max);
                let share = (CLEAR_OF_RIM * pole.radius / reach).clamp(ONE_SIDED, INWARD[INWARD.len() - 1]);
                self.normal_toward(self.seen_from(node, beside), beside, share)
            }
            None if node.is_on_crease => self.normal_toward(node.at, centre, ONE_SIDED),
            None => node.normal,
        })
    }

    /// The surface's parameters at one corner of a triangle.
    pub fn parameters(&self, nodes: [&Node; 3], corner: usize) -> DVec2 {
        match self.is_parametric() {
            true => self.side(nodes[corner], nodes[(corner + 1) % 3])[0],
            false => self.surface.foot_of_own(nodes[corner].point),
        }
    }

    /// Whether a side runs from one copy of a seam to the other. Its normals then agree, though it turns all the way
    /// round, and on a face that is smaller than the tolerance nothing else would split it.
    pub fn spans_period(&self, [a, b]: [&Node; 2]) -> bool {
        a.position == b.position && a.pole.or(b.pole).is_none() && (a.at - b.at).abs().cmpgt(0.5 * self.widths).any()
    }

    /// Whether the normal turns too far along a side, unless it does so at a sharp turn. Where the surface
    /// curves both ways, an inner side may be the diagonal of a square whose sides turn by the limit.
    pub fn turns_too_far(&self, points: [DVec3; 2], [a, b]: [DVec3; 2], is_inner: bool) -> bool {
        let is_diagonal = is_inner && !matches!(self.kind, ChartKind::Revolved(Analytic::Cone { .. }));
        let width = || (points[1] - points[0]).dot(b - a).abs() / a.distance(b);
        let sharp = if self.is_spline() { self.limits.sharp_length(self.size) } else { APEX * self.size };
        self.limits.turns_too_far(a, b, is_diagonal) && width() > sharp
    }
}
