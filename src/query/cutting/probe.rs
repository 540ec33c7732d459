//! Points and normals of one patch, or tangents of one curve, at chosen parameters.

use glam::{DVec2, DVec3, DVec4};

use crate::bernstein::basis_with_slopes;
use crate::geometry::{Bezier, Frame};

/// How often the step between two samples is halved in search of a fold.
const ZOOMS: usize = 8;

/// A net at unit size, about its first point.
pub(crate) struct Probe {
    premultiplied: Vec<DVec4>,
    degrees: [usize; 2],
    /// What the given lengths were multiplied by.
    pub scale: f64,
    /// About how far one rounding may move a control point, at unit size.
    pub rounding: f64,
    /// The least weight over the greatest.
    pub evenness: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Probed {
    pub point: DVec3,
    derivatives: [DVec3; 2],
    /// The unit normal or tangent, or zero.
    pub direction: DVec3,
    /// Its length before that.
    pub length: f64,
}

impl Probe {
    pub fn new(bezier: &Bezier) -> Self {
        let frame @ Frame { low, high, scale, .. } = Frame::new(bezier.controls());
        Self {
            premultiplied: bezier.controls().iter().map(|&control| frame.premultiplied(control)).collect(),
            degrees: bezier.degrees(),
            scale,
            rounding: low.abs().max(high.abs()).truncate().max_element() * f64::EPSILON * scale,
            evenness: frame.evenness(),
        }
    }

    pub fn degrees(&self) -> [usize; 2] {
        self.degrees
    }

    /// x_s and x_t where both parameters take each of the values.
    pub fn derivatives(&self, values: &[f64]) -> Vec<[DVec3; 2]> {
        self.grid(values, values).into_iter().map(|probed| probed.derivatives).collect()
    }

    /// At each pair of the values, t running fastest.
    pub(super) fn grid(&self, along_s: &[f64], along_t: &[f64]) -> Vec<Probed> {
        let [m, n] = self.degrees;
        let (of_s, of_t) = (bases(m, along_s), bases(n, along_t));
        let (mut probed, mut curve) =
            (Vec::with_capacity(along_s.len() * along_t.len()), vec![[DVec4::ZERO; 2]; n + 1]);
        for of_s in of_s.chunks_exact(m + 1) {
            curve.fill([DVec4::ZERO; 2]);
            for (row, &DVec2 { x: value, y: slope }) in self.premultiplied.chunks_exact(n + 1).zip(of_s) {
                for ([p, ps], &point) in curve.iter_mut().zip(row) {
                    (*p, *ps) = (*p + point * value, *ps + point * slope);
                }
            }
            probed.extend(of_t.chunks_exact(n + 1).map(|of_t| {
                let [mut p, mut ps, mut pt] = [DVec4::ZERO; 3];
                for (&[point, across], &DVec2 { x: value, y: slope }) in curve.iter().zip(of_t) {
                    (p, ps, pt) = (p + point * value, ps + across * value, pt + point * slope);
                }
                let over_weight = p.w.recip();
                let point = p.truncate() * over_weight;
                let [xs, xt] = [ps, pt].map(|derivative| (derivative.truncate() - point * derivative.w) * over_weight);
                let (direction, length) = if n == 0 { xs } else { xs.cross(xt) }.normalize_and_length();
                Probed {
                    point,
                    derivatives: [xs, xt],
                    direction: if length > 0.0 { direction } else { DVec3::ZERO },
                    length,
                }
            }));
        }
        probed
    }

    /// Whether, between two parameters, the direction turns by over a right angle in one small step, which is also no
    /// longer than `width` in space.
    pub(super) fn folds_between(&self, mut ends: [([f64; 2], Probed); 2], width: f64) -> bool {
        for _ in 0..ZOOMS {
            let [(from, first), (to, last)] = ends;
            if first.direction.dot(last.direction) >= 0.0 {
                return false;
            }
            let at = [0, 1].map(|k| 0.5 * (from[k] + to[k]));
            let middle = self.grid(&at[..1], &at[1..])[0];
            ends[usize::from(middle.direction.dot(first.direction) < middle.direction.dot(last.direction))] =
                (at, middle);
        }
        let [(_, first), (_, last)] = ends;
        first.direction.dot(last.direction) < 0.0 && first.point.distance(last.point) <= width
    }
}

/// For each of the values in turn, the Bernstein polynomials with their derivatives.
fn bases(degree: usize, values: &[f64]) -> Vec<DVec2> {
    let mut all = vec![DVec2::ZERO; values.len() * (degree + 1)];
    all.chunks_exact_mut(degree + 1).zip(values).for_each(|(basis, &t)| basis_with_slopes(basis, t));
    all
}
