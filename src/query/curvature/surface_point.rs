//! A patch's normal, fundamental forms and curvatures: Chen, Riesenfeld and Cohen, section 4.

use glam::{DVec3, DVec4};

use super::accuracy::{VANISHING, is_precise, product_error, surely_vanishes};
use super::corner::Corner;
use super::jet::{basis, combine, dir, quotient};
use crate::geometry::cone::direction;
use crate::geometry::{Bezier, Frame, Parameter, Patch, unit_interval};
use crate::query::number::{Ball, Estimate, Exact, Real, cross, dot};

/// How many orders of the normal's Taylor series are tried at a pole.
const POLE_ORDERS: usize = 8;

/// Curvatures that differ by less than this share of their size, plus the patch's reciprocal size, are equal.
const EQUAL: f64 = 1e-10;

/// The differential geometry of a patch at one point. What is undefined there is `None`.
///
/// Curvatures are positive where the surface bends toward its normal, so those of a sphere with
/// outward normals are negative. They are undefined where x_s × x_t vanishes.
///
/// It has the [accuracy](crate::Sample#accuracy) of a batch on the CPU, or better.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SurfacePoint {
    point: DVec3,
    normal: Option<DVec3>,
    first_form: [f64; 3],
    shape: Option<Shape>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Shape {
    second_form: [f64; 3],
    principal: [f64; 2],
    error: f64,
    directions: [DVec3; 2],
    /// Curvatures smaller than this cannot be told from zero.
    noise: f64,
}

impl SurfacePoint {
    /// The point.
    pub fn point(&self) -> DVec3 {
        self.point
    }

    /// The unit normal, along x_s × x_t. At a pole on the boundary it is the limit from inside the patch.
    pub fn normal(&self) -> Option<DVec3> {
        self.normal
    }

    /// E, F and G.
    pub fn first_form(&self) -> [f64; 3] {
        self.first_form
    }

    /// L, M and N.
    pub fn second_form(&self) -> Option<[f64; 3]> {
        self.shape.map(|shape| shape.second_form)
    }

    /// The principal curvatures, the greater first.
    pub fn principal(&self) -> Option<[f64; 2]> {
        self.shape.map(|shape| shape.principal)
    }

    /// How far each principal curvature, and so the mean, may be from the exact one.
    pub fn principal_error(&self) -> Option<f64> {
        self.shape.map(|shape| shape.error)
    }

    /// How far the Gaussian curvature may be from the exact one.
    pub fn gaussian_error(&self) -> Option<f64> {
        self.gaussian().and(self.shape).and_then(|shape| product_error(shape.principal, shape.error))
    }

    /// The Gaussian curvature, (LN − M²) / (EG − F²).
    pub fn gaussian(&self) -> Option<f64> {
        self.principal().map(|[a, b]| a * b + 0.0).filter(|product| product.is_finite())
    }

    /// The mean curvature.
    pub fn mean(&self) -> Option<f64> {
        self.principal().map(|[a, b]| 0.5 * a + 0.5 * b)
    }

    /// Unit vectors along which the principal curvatures are taken. They are undefined at an umbilic.
    pub fn principal_directions(&self) -> Option<[DVec3; 2]> {
        self.shape.filter(|shape| shape.principal[0] - shape.principal[1] > shape.noise).map(|shape| shape.directions)
    }

    /// Unit vectors along which the normal curvature is zero, which coincide at a parabolic point. There
    /// are none at an elliptic point, and they are undefined at a flat one.
    pub fn asymptotic_directions(&self) -> Option<[DVec3; 2]> {
        let (shape, [first, second]) = (self.shape?, self.principal_directions()?);
        let [up, down] =
            [shape.principal[0], -shape.principal[1]].map(|k| if k.abs() <= shape.noise { 0.0 } else { k });
        if up < 0.0 || down < 0.0 {
            return None;
        }
        let (along, across) = (first * down.sqrt(), second * up.sqrt());
        Some([direction(along + across)?, direction(along - across)?])
    }
}

impl Patch {
    /// The normal, fundamental forms and curvatures at (`s`, `t`), each clamped to [0, 1].
    pub fn curvature_at(&self, s: f64, t: f64) -> SurfacePoint {
        on_surface(self, s, t)
    }
}

pub(crate) fn on_surface(patch: &Bezier, s: f64, t: f64) -> SurfacePoint {
    let (frame, parameters) = (Frame::new(patch.controls()), [s, t].map(unit_interval));
    let slight = VANISHING * frame.evenness() * frame.reach(patch, Parameter::S) * frame.reach(patch, Parameter::T);
    // Uneven weights may shorten both tangents at once.
    let vanishing = slight * frame.evenness();
    let mut at = match from_derivatives(&derivatives::<Ball>(patch, &frame, parameters), &frame, vanishing) {
        (at, true) => at,
        _ => from_derivatives(&derivatives::<Exact>(patch, &frame, parameters), &frame, vanishing).0,
    };
    if at.normal.is_none() {
        at.normal = Corner::on_boundary(patch, &frame, parameters).and_then(|corner| limit_normal(&corner, slight));
    }
    at
}

/// P, P_s, P_t, P_ss, P_st and P_tt.
fn derivatives<T: Real>(patch: &Bezier, frame: &Frame, [s, t]: [f64; 2]) -> [[T; 4]; 6] {
    let [m, n] = patch.degrees();
    let (along_s, along_t) = (basis::<T, 3>(m, s), basis::<T, 3>(n, t));
    let points: Vec<_> = patch.controls().iter().map(|&control| frame.premultiplied_in(control)).collect();
    let curves: [Vec<_>; 3] =
        [0, 1, 2].map(|order| points.chunks(n + 1).map(|row| combine(row, &along_t, order)).collect());
    [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]].map(|[in_s, in_t]| combine(&curves[in_t], &along_s, in_s))
}

/// Equations 4.5 to 4.9, and whether the arithmetic was precise enough. An area up to `vanishing` counts as none.
///
/// Every sum is taken before any division or root, so in exact arithmetic nothing cancels after it is rounded.
fn from_derivatives<T: Real>(derivatives: &[[T; 4]; 6], frame: &Frame, vanishing: f64) -> (SurfacePoint, bool) {
    let [p, ps, pt, pss, pst, ptt] = derivatives;
    let ((point, is_placed), scale) = (frame.point(p), frame.scale);
    let (xs, xt, weight_squared) = (dir(p, ps), dir(p, pt), p[3].times(&p[3]).rounded());
    let (e, f, weight_fourth) = (dot(&xs, &xs), dot(&xs, &xt), weight_squared.times(weight_squared));
    let first_form = [&e, &f, &dot(&xt, &xt)].map(|x| x.rounded().over(weight_fourth).estimate().value / scale / scale);
    let across = cross(&xs, &xt);
    let length = dot(&across, &across).rounded().root();
    let area = length.over(weight_fourth).estimate();
    if area.value <= vanishing || vanishing == 0.0 {
        let at = SurfacePoint { point, normal: None, first_form, shape: None };
        return (at, is_placed && surely_vanishes(area, vanishing));
    }
    let ((normal, normal_error), u) = (quotient(&across, length), quotient(&xs, e.rounded().root()).0);
    let [l, m, n] = [pss, pst, ptt].map(|derivative| dot(&dir(p, derivative), &across));

    // The second form in the orthonormal frame u, v that starts with x_s, so that nothing cancels at an umbilic.
    let sheared = m.times(&e).minus(&l.times(&f));
    let twice_sheared = n.times(&e).minus(&m.times(&f)).times(&e).minus(&sheared.times(&f));
    let factor = weight_squared.over(e.rounded().times(length));
    let [uu, uv, vv] =
        [l.rounded(), sheared.rounded().over(length), twice_sheared.rounded().over(length.times(length))]
            .map(|entry| entry.times(factor).estimate());
    let (mean, spread) = (0.5 * uu.value + 0.5 * vv.value, (0.5 * uu.value - 0.5 * vv.value).hypot(uv.value));
    let greatest = mean.abs() + spread;
    // No eigenvalue moves by more than the norm of the matrix's error.
    let error = uu.error + uv.error + vv.error + 4.0 * f64::EPSILON * greatest;
    let principal = [mean + spread, mean - spread].map(|value| Estimate { value, error }.or_zero().scaled(scale));

    let (v, (sine, cosine)) = (normal.cross(u), (0.5 * (2.0 * uv.value).atan2(uu.value - vv.value)).sin_cos());
    let shape = principal[0].zip(principal[1]).map(|(greater, less)| Shape {
        second_form: [l, m, n].map(|x| x.rounded().over(weight_squared.times(length)).estimate().value / scale),
        principal: [greater.value, less.value],
        error: greater.error.max(less.error),
        directions: [cosine * u + sine * v, cosine * v - sine * u],
        noise: EQUAL * (greatest + 1.0) * scale,
    });
    let is_settled = is_placed && normal_error <= 1e-12 && is_precise(Estimate { value: greatest, error });
    (SurfacePoint { point, normal: Some(normal), first_form, shape }, is_settled)
}

/// The first coefficient that does not vanish in the series of Nrm(P, P_s, P_t) along the piece's diagonal.
fn limit_normal(corner: &Corner, vanishing: f64) -> Option<DVec3> {
    // The terms of total order d in P, in s P_s and in t P_t.
    let order = |d: usize| {
        let terms = (0..=d).map(|a| (a as f64, (d - a) as f64, corner.taylor(a, d - a)));
        terms.fold([DVec4::ZERO; 3], |[p, ps, pt], (a, b, term)| [p + term, ps + term * a, pt + term * b])
    };
    // The determinants, expanded along their row of weights.
    let nrm = |p: DVec4, q: DVec4, r: DVec4| {
        let [x, y, z] = [p, q, r].map(DVec4::truncate);
        p.w * y.cross(z) + q.w * z.cross(x) + r.w * x.cross(y)
    };
    let mut series = vec![order(0), order(1)];
    (1..=POLE_ORDERS).find_map(|d| {
        series.push(order(d + 1));
        let triples = (0..=d).flat_map(|i| (0..=d - i).map(move |j| (i, j, d - i - j)));
        let sum: DVec3 = triples.map(|(i, j, k)| nrm(series[i][0], series[j + 1][1], series[k + 1][2])).sum();
        direction(sum * corner.spans[0] * corner.spans[1]).filter(|_| sum.length() > 10.0 * vanishing)
    })
}
