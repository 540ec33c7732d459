//! A face's normal and curvatures at one point, and what a placement does to them.

use glam::{DMat3, DVec2, DVec3};

use crate::brep::{Analytic, Surface};
use crate::query;

/// A radius under this share of the surface's size is that of an apex.
const APEX: f64 = 1e-10;

#[derive(Clone, Copy)]
pub(crate) struct Bending {
    pub normal: DVec3,
    /// Perpendicular unit tangents, and the principal curvature along each, positive toward the normal.
    pub principal: Option<([DVec3; 2], [f64; 2])>,
}

impl Bending {
    /// With the normal along x_u × x_v, if there is one.
    pub fn of(surface: &Surface, at: DVec2) -> Option<Self> {
        let (frame, slope, along_meridian) = match surface.analytic {
            None => return Self::of_patches(surface, at),
            Some(Analytic::Plane { x, y, .. }) => return Some(Self::umbilic(x.cross(y).try_normalize()?, 0.0)),
            Some(Analytic::Cone { frame, step, .. }) => (frame.matrix3, step.try_normalize()?, 0.0),
            Some(Analytic::Torus { frame, minor, .. }) => (frame.matrix3, DVec2::from_angle(at.y).perp(), -1.0 / minor),
        };
        let (form, turn) = (surface.analytic?, DVec2::from_angle(at.x));
        let in_space = |vector: DVec2| frame * (turn * vector.x).extend(vector.y);
        let (across, radius) = (-slope.perp(), form.radius(at.y));
        let bending = match form {
            Analytic::Torus { major: 0.0, .. } => Self::umbilic(in_space(across), along_meridian),
            _ => {
                let directions = [frame * turn.perp().extend(0.0), in_space(slope)];
                let is_regular = radius.abs() > APEX * surface.size;
                let principal = is_regular.then_some((directions, [-across.x / radius, along_meridian]));
                Self { normal: in_space(across), principal }
            }
        };
        // The face is on one sheet, whose middle gives the radius a sign even at a pole.
        Some(bending.facing((frame.determinant() * form.radius(surface.middle().y)).signum()))
    }

    fn of_patches(surface: &Surface, at: DVec2) -> Option<Self> {
        let ((i, s), (j, t)) = (surface.cell_at(0, at.x), surface.cell_at(1, at.y));
        let point = query::on_surface(surface.patch([i, j]), s, t);
        let normal = point.normal()?;
        let directions = point.principal_directions().unwrap_or_else(|| normal.any_orthonormal_pair().into());
        Some(Self { normal, principal: point.principal().map(|values| (directions, values)) })
    }

    fn umbilic(normal: DVec3, curvature: f64) -> Self {
        Self { normal, principal: Some((normal.any_orthonormal_pair().into(), [curvature; 2])) }
    }

    /// Turned round if `sense` is −1.
    pub fn facing(self, sense: f64) -> Self {
        let principal = self.principal.map(|(directions, values)| (directions, values.map(|value| sense * value)));
        Self { normal: sense * self.normal, principal }
    }

    /// The normal, on the same side, and the principal curvatures, the greater first, of the image under `matrix`.
    pub fn mapped(self, matrix: &DMat3) -> (DVec3, Option<[f64; 2]>) {
        let normal = (matrix.inverse().transpose() * self.normal).normalize_or_zero();
        let principal = self.principal.map(|(directions, values)| {
            // The second form keeps its shape, and heights above the tangent plane are scaled.
            let [l, n] = values.map(|value| value * normal.dot(*matrix * self.normal));
            let [a, b] = directions.map(|direction| *matrix * direction);
            let (length, shear) = (a.length(), a.dot(b) / a.length_squared());
            let width = (b - shear * a).length();
            // The same form in the orthonormal frame that starts with `a`.
            let [uu, uv, vv] =
                [l / length / length, -l * shear / length / width, (n + l * shear * shear) / width / width];
            let (mean, spread) = (uu.midpoint(vv), (0.5 * uu - 0.5 * vv).hypot(uv));
            [mean + spread + 0.0, mean - spread + 0.0]
        });
        (normal, principal.filter(|values| values.iter().all(|value| value.is_finite())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretched_and_mirrored_sphere_bends_as_an_ellipsoid_does() {
        let (axes, direction) = (DVec3::new(2.0, -3.0, 0.5), DVec3::new(1.0, 2.0, 2.0) / 3.0);
        let (normal, principal) = Bending::umbilic(direction, -1.0).mapped(&DMat3::from_diagonal(axes));
        let (point, gradient, [greater, less]) = (axes * direction, direction / axes, principal.unwrap());
        let scale = axes.element_product().powi(2) * gradient.length().powi(3);
        assert!(normal.abs_diff_eq(gradient.normalize(), 1e-14) && greater > less);
        assert!((greater * less - 1.0 / (scale * gradient.length())).abs() < 1e-13);
        assert!((greater + less - (point.length_squared() - axes.length_squared()) / scale).abs() < 1e-13);
    }
}
