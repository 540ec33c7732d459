//! What a chart says of a triangle or a side: its error and its normals.

use glam::{DVec2, DVec3};

use super::chart::{Chart, Form};
use super::node::Node;
use crate::brep::Analytic;
use crate::mesh::bound::{BentTriangle, revolved_error, sphere_error};

/// A side's middle is left as it is within this share of the tolerance from where a bend would take it.
const STRAIGHT: f64 = 0.1;

impl Chart<'_> {
    /// The parameters and the surface's points at the ends of a side.
    pub fn ends(&self, a: &Node, b: &Node) -> ([DVec2; 2], [DVec3; 2]) {
        let at = self.side(a, b);
        let point = |node: &Node, at| if node.pole.is_some() { self.surface.point(at) } else { node.point };
        (at, [point(a, at[0]), point(b, at[1])])
    }

    /// The bend of a side that is inside the face, and about how far its middle is from a spline.
    pub fn bend(&mut self, a: &Node, b: &Node) -> (DVec2, f64) {
        let ([from, to], [start, end]) = self.ends(a, b);
        let Form::Spline(cells) = &mut self.form else { return (DVec2::ZERO, 0.0) };
        let (mut bend, miss) =
            cells.bend_toward(0.5 * (from + to), 0.5 * (start + end), STRAIGHT * self.limits.tolerance);
        if let Some(axis) = self.kinks.followed(from, to) {
            bend[axis] = 0.0;
        }
        (bend, miss)
    }

    /// A bound on the distance between a triangle and its piece of the surface, unless it is over `enough`.
    pub fn error(&mut self, nodes: [&Node; 3], bends: [DVec2; 3], enough: f64) -> f64 {
        let first_clear = nodes.iter().find(|node| node.pole.is_none());
        let corners = nodes.map(|node| self.seen_from(node, first_clear.map_or(self.surface.middle(), |node| node.at)));
        let points = nodes.map(|node| node.point);
        match &self.form {
            Form::Plane(plane) => plane.thickness,
            Form::Sphere(sphere) => sphere_error(sphere.radius, points),
            Form::Revolved(form) => match (revolved_error(form, corners, nodes.map(|node| node.pole.is_some())), *form)
            {
                (f64::INFINITY, _) => diameter_of_band(form, corners),
                (_, Analytic::Torus { major: 0.0, minor, .. }) => sphere_error(minor, points),
                (error, _) => error,
            },
            Form::Spline(_) if nodes.iter().any(|node| node.pole.is_some()) => self.error_at_pole(nodes, bends, enough),
            Form::Spline(_) => {
                let normal = nodes.iter().map(|node| node.normal).sum();
                self.spline_error(BentTriangle { corners, points, bends, swerve: DVec3::ZERO, normal }, enough)
            }
        }
    }

    /// The same for a triangle whose edge may `stray` along the surface. A closed form's error is along the normal,
    /// and a spline's may have any direction.
    pub fn error_beside(&mut self, stray: f64, nodes: [&Node; 3], bends: [DVec2; 3], enough: f64) -> f64 {
        let error = self.error(nodes, bends, enough);
        if self.is_spline() || stray == 0.0 { error + stray } else { error.hypot(stray) }
    }

    fn spline_error(&mut self, triangle: BentTriangle, enough: f64) -> f64 {
        if let Form::Spline(cells) = &mut self.form { cells.error(triangle, enough) } else { f64::INFINITY }
    }

    /// The piece of the surface is a quadrilateral in parameters, with one side on the pole.
    fn error_at_pole(&mut self, mut nodes: [&Node; 3], mut bends: [DVec2; 3], enough: f64) -> f64 {
        let Some(first) = (0..3).find(|&k| nodes[k].pole.is_some() && nodes[(k + 1) % 3].pole.is_none()) else {
            return if nodes.iter().all(|node| node.pole == nodes[0].pole) { 0.0 } else { f64::INFINITY };
        };
        nodes.rotate_left(first);
        bends.rotate_left(first);
        if nodes[2].pole.is_some() {
            if nodes[2].pole != nodes[0].pole {
                return f64::INFINITY;
            }
            (nodes[2], bends) = (nodes[1], [bends[0], DVec2::ZERO, bends[1]]);
        }
        let ([pole_a, a], [top_a, at_a]) = self.ends(nodes[0], nodes[1]);
        let ([pole_b, b], [top_b, at_b]) = self.ends(nodes[0], nodes[2]);
        let (middle, normal) = (0.25 * (top_a + top_b + at_a + at_b), nodes[1].normal + nodes[2].normal);
        let Form::Spline(cells) = &mut self.form else { return f64::INFINITY };
        let across = cells.bend_toward(0.5 * (pole_a + b), middle, STRAIGHT * self.limits.tolerance).0;
        let swerve = middle - 0.5 * (top_a + at_b);
        let halves = [
            ([pole_a, a, b], [top_a, at_a, at_b], [bends[0], bends[1], across]),
            ([pole_a, pole_b, b], [top_a, top_b, at_b], [DVec2::ZERO, bends[2], across]),
        ];
        let error =
            |(corners, points, bends)| cells.error(BentTriangle { corners, points, bends, swerve, normal }, enough);
        halves.map(error).into_iter().fold(0.0, f64::max)
    }

    /// The surface's normals at the corners. At a pole or on a kink they are limits from within the triangle.
    pub fn normals(&self, nodes: [&Node; 3]) -> [DVec3; 3] {
        if nodes.iter().all(|node| node.pole.is_none() && !node.is_on_kink) {
            return nodes.map(|node| node.normal);
        }
        let clear = || nodes.iter().filter(|node| node.pole.is_none());
        let count = clear().count();
        let beside =
            if count == 0 { self.surface.middle() } else { clear().map(|node| node.at).sum::<DVec2>() / count as f64 };
        let centre = nodes.iter().map(|node| self.seen_from(node, beside)).sum::<DVec2>() / 3.0;
        nodes.map(|node| match node.pole.map(|pole| &self.surface.poles[usize::from(pole)]) {
            Some(pole) => {
                // A pole that a file leaves inexact has a rim, which the normal is taken clear of.
                let reach = clear().map(|other| other.point.distance(pole.point)).fold(0.0, f64::max);
                self.normal_toward(self.seen_from(node, beside), beside, (30.0 * pole.radius / reach).clamp(1e-7, 0.3))
            }
            None if node.is_on_kink => self.normal_toward(node.at, centre, 1e-7),
            None => node.normal,
        })
    }

    /// Whether a side runs from one bank of a seam to the other. Its normals then agree, though it turns all the way
    /// round, and on a face that is smaller than the tolerance nothing else would divide it.
    pub fn goes_round(&self, [a, b]: [&Node; 2]) -> bool {
        a.position == b.position && a.pole.or(b.pole).is_none() && (a.at - b.at).abs().cmpgt(0.5 * self.widths).any()
    }

    /// Whether the normal turns too far along a side, unless it does so within a corner of a spline. Where the surface
    /// curves both ways, an inner side may be the diagonal of a square whose sides turn by the limit.
    pub fn turns_too_far(&self, points: [DVec3; 2], [a, b]: [DVec3; 2], is_inner: bool) -> bool {
        let is_diagonal = is_inner && !matches!(self.form, Form::Revolved(Analytic::Cone { .. }));
        let width = || (points[1] - points[0]).dot(b - a).abs() / a.distance(b);
        let corner = if self.is_spline() { self.limits.corner_width(self.size) } else { 1e-6 * self.size };
        self.limits.turns_too_far(a, b, is_diagonal) && width() > corner
    }
}

/// The diameter of all that is between the least and the greatest v, which is small near the axis.
fn diameter_of_band(form: &Analytic, corners: [DVec2; 3]) -> f64 {
    let [a, b, c] = corners.map(|corner| corner.y);
    let height = (a.max(b).max(c) - a.min(b).min(c)) * form.jet(corners[0]).dv.length();
    3.0 * height + 2.0 * form.radius(a).abs()
}
