//! A quadratic that stands for a small rational patch, with a bound on the difference.
//!
//! The patch X / W is written in Chebyshev polynomials, which are at most 1 in size. So for any q, the sizes of the
//! coefficients of X − W q add up to a bound on it, and for the q that clears the lowest ones that bound is tight.

use std::sync::OnceLock;

use glam::{DMat3, DVec2, DVec3, DVec4};

use crate::MAX_DEGREE;

/// The degrees in u and v of a quadratic's terms.
const TERMS: [[usize; 2]; 6] = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]];
/// Heuristic: takes the Chebyshev coefficient of degree 3 to about the error that it gives a side of unit length.
const CUBIC_ERROR: f64 = 0.4;

/// A value and its derivatives at `centre`.
#[derive(Clone, Copy, Debug)]
pub struct Quadratic {
    centre: DVec2,
    value: DVec3,
    first: [DVec3; 2],
    /// By u twice, by u and v, and by v twice.
    pub second: [DVec3; 3],
    /// The patch is within this of it.
    pub remainder: f64,
    /// In proportion to the third derivatives by u and by v. They only guide the shapes of triangles.
    pub cubic: [f64; 2],
}

/// Row i has the Chebyshev coefficients of Bernstein polynomial i, over [−1, 1].
fn conversion(degree: usize) -> &'static [Vec<f64>] {
    static TABLES: OnceLock<Vec<Vec<Vec<f64>>>> = OnceLock::new();
    // Bᵢ of the next degree is Bᵢ (1 − x) / 2 + Bᵢ₋₁ (1 + x) / 2, and x Tₖ = (Tₖ₊₁ + T|ₖ₋₁|) / 2.
    let raised = |lower: &Vec<Vec<f64>>| {
        let mut rows = vec![vec![0.0; lower.len() + 1]; lower.len() + 1];
        for (i, row) in lower.iter().enumerate() {
            for (k, &coefficient) in row.iter().enumerate() {
                for (to, sign) in [(i, -0.25), (i + 1, 0.25)] {
                    rows[to][k] += 0.5 * coefficient;
                    rows[to][k + 1] += sign * coefficient;
                    rows[to][k.abs_diff(1)] += sign * coefficient;
                }
            }
        }
        Some(rows)
    };
    &TABLES.get_or_init(|| std::iter::successors(Some(vec![vec![1.0]]), raised).take(MAX_DEGREE + 1).collect())[degree]
}

/// The Chebyshev coefficients of a net, in rows of n + 3, with room for a product with a quadratic.
fn chebyshev(net: &[DVec4], [m, n]: [usize; 2]) -> Vec<DVec4> {
    let (along_u, along_v) = (conversion(m), conversion(n));
    let mut coefficients = vec![DVec4::ZERO; (m + 3) * (n + 3)];
    for (row, factors) in net.chunks_exact(n + 1).zip(along_u) {
        for l in 0..=n {
            let value: DVec4 = row.iter().zip(along_v).map(|(point, factors)| *point * factors[l]).sum();
            for (k, factor) in factors.iter().enumerate() {
                coefficients[k * (n + 3) + l] += value * *factor;
            }
        }
    }
    coefficients
}

impl Quadratic {
    /// For a `net` of premultiplied points, measured from `origin`, over a `rectangle` of parameters.
    /// Also gives the parameter whose halving would help more.
    pub fn fit(net: &[DVec4], [m, n]: [usize; 2], origin: DVec3, [low, high]: [DVec2; 2]) -> (Self, usize) {
        let (mut left, width) = (chebyshev(net, [m, n]), n + 3);
        let least_weight = net.iter().map(|point| point.w).fold(f64::INFINITY, f64::min);
        let is_polynomial = net.iter().all(|point| point.w == least_weight);
        let mut terms = [DVec3::ZERO; 6];
        // Each term of q clears its coefficient of X − W q. If W varies it disturbs the others, hence a second pass.
        for _ in 0..if is_polynomial { 1 } else { 2 } {
            for (term, [a, b]) in terms.iter_mut().zip(TERMS) {
                let taken = left[a * width + b].truncate() / left[0].w;
                *term += taken;
                for i in 0..=if is_polynomial { 0 } else { m } {
                    for j in 0..=if is_polynomial { 0 } else { n } {
                        // Tᵢ Tₐ = (Tᵢ₊ₐ + T|ᵢ₋ₐ|) / 2, in each parameter.
                        let share = (taken * (0.25 * left[i * width + j].w)).extend(0.0);
                        for row in [i + a, i.abs_diff(a)] {
                            left[row * width + j + b] -= share;
                            left[row * width + j.abs_diff(b)] -= share;
                        }
                    }
                }
            }
        }
        let (mut remainder, mut gains) = (DVec3::ZERO, DVec2::ZERO);
        // Halving a parameter divides a coefficient of degree d in it by 2ᵈ.
        let gain = |degree: usize| 1.0 - 1.0 / f64::from(1u32 << degree);
        for (i, row) in left.chunks_exact(width).enumerate() {
            for (j, coefficient) in row.iter().enumerate() {
                let size = coefficient.truncate().abs();
                remainder += size;
                gains += size.element_sum() * DVec2::new(gain(i), gain(j));
            }
        }
        // T₂ = 2x² − 1, where x is `scale` times the offset from the centre.
        let ([one, u, v, uu, uv, vv], scale) = (terms, 2.0 / (high - low));
        let fitted = Self {
            centre: 0.5 * (low + high),
            value: origin + (one - uu - vv),
            first: [u * scale.x, v * scale.y],
            second: [uu * (4.0 * scale.x * scale.x), uv * (scale.x * scale.y), vv * (4.0 * scale.y * scale.y)],
            remainder: remainder.length() / least_weight,
            cubic: [(3 * width, scale.x), (3, scale.y)]
                .map(|(k, scale)| CUBIC_ERROR * left[k].truncate().length() * scale.powi(3) / least_weight),
        };
        (fitted, usize::from(gains.y > gains.x))
    }

    /// The second derivative along `a` and `b`.
    pub fn second_along(&self, a: DVec2, b: DVec2) -> DVec3 {
        self.second[0] * (a.x * b.x) + self.second[1] * (a.x * b.y + a.y * b.x) + self.second[2] * (a.y * b.y)
    }

    pub fn point(&self, at: DVec2) -> DVec3 {
        let offset = at - self.centre;
        self.value + (self.first[0] * offset.x + self.first[1] * offset.y + 0.5 * self.second_along(offset, offset))
    }

    /// The derivatives by u and v.
    pub fn first_at(&self, at: DVec2) -> [DVec3; 2] {
        let offset = at - self.centre;
        [0, 1].map(|k| self.first[k] + self.second[k] * offset.x + self.second[k + 1] * offset.y)
    }

    /// The same, measured from `origin` and then rotated.
    pub fn in_frame(&self, origin: DVec3, rotation: &DMat3) -> Self {
        let (first, second) = (self.first.map(|by| *rotation * by), self.second.map(|by| *rotation * by));
        Self { value: *rotation * (self.value - origin), first, second, ..*self }
    }
}
