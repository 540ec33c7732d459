//! A point of a surface with its first derivatives, and those of a Bézier patch.

use glam::{DVec2, DVec3, DVec4};

use crate::bernstein::basis_with_slopes;
use crate::{Bezier, MAX_DEGREE};

/// A point with its derivatives in u and v.
#[derive(Clone, Copy, Debug)]
pub struct Jet {
    pub point: DVec3,
    pub du: DVec3,
    pub dv: DVec3,
}

/// [`basis_with_slopes`] on the stack. `N` is over `degree`, and small where it can be, since all of it is cleared.
#[inline]
pub(super) fn basis<const N: usize>(degree: usize, t: f64) -> [DVec2; N] {
    let mut values = [DVec2::ZERO; N];
    basis_with_slopes(&mut values[..=degree], t);
    values
}

/// The point and the derivatives in s and t.
pub fn patch_jet(patch: &Bezier, at: DVec2) -> Jet {
    let [m, n] = patch.degrees();
    match m.max(n) {
        ..=3 => jet_within::<4>(patch, at),
        4..=7 => jet_within::<8>(patch, at),
        _ => jet_within::<{ MAX_DEGREE + 1 }>(patch, at),
    }
}

fn jet_within<const N: usize>(patch: &Bezier, at: DVec2) -> Jet {
    let ([m, n], controls) = (patch.degrees(), patch.controls());
    let (along_s, along_t) = (basis::<N>(m, at.x), basis::<N>(n, at.y));
    // Working from the first point loses nothing far from the origin.
    let first = controls[0].truncate();
    let [mut sum, mut by_s, mut by_t] = [DVec4::ZERO; 3];
    for (row, s) in controls.chunks_exact(n + 1).zip(&along_s) {
        let [mut value, mut slope] = [DVec4::ZERO; 2];
        for (control, t) in row.iter().zip(&along_t) {
            let weighted = (control.truncate() - first).extend(1.0) * control.w;
            (value, slope) = (value + weighted * t.x, slope + weighted * t.y);
        }
        (sum, by_s, by_t) = (sum + value * s.x, by_s + value * s.y, by_t + slope * s.x);
    }
    quotient(first, sum, [by_s, by_t])
}

/// From a homogeneous point, counted from `first`, and its derivatives.
#[inline]
pub(super) fn quotient(first: DVec3, sum: DVec4, [by_s, by_t]: [DVec4; 2]) -> Jet {
    let inverse = sum.w.recip();
    let offset = sum.truncate() * inverse;
    let derivative = |by: DVec4| (by.truncate() - offset * by.w) * inverse;
    Jet { point: first + offset, du: derivative(by_s), dv: derivative(by_t) }
}
