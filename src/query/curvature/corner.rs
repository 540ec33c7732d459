//! The part of a curve or patch that starts at a point, whose Taylor series gives the limits at a pole.

use glam::DVec4;

use crate::bernstein::{binomials, forward_difference};
use crate::geometry::control::premultiplied;
use crate::geometry::{Bezier, Frame};

/// A part of a curve or patch that starts at a given point, at unit size and near the origin.
pub(super) struct Corner {
    piece: Bezier,
    /// The signed length of the piece in each of the given parameters.
    pub spans: [f64; 2],
}

impl Corner {
    /// Subdivides at `at`, and keeps the longer side in each parameter. `None` unless the point is on the boundary,
    /// where it can be approached from one side only.
    pub fn on_boundary(bezier: &Bezier, frame: &Frame, at: [f64; 2]) -> Option<Self> {
        at[..bezier.parameters().len()].iter().find(|&&at| at == 0.0 || at == 1.0)?;
        let mut piece = Bezier::from_fn(bezier.degrees(), |i, j| frame.local(bezier.control(i, j)));
        let mut spans = [1.0; 2];
        for &along in bezier.parameters() {
            let at = at[along as usize];
            let [before, after] = piece.split_at(along, at);
            (piece, spans[along as usize]) =
                if at > 0.5 { (before.reversed_along(along), -at) } else { (after, 1.0 - at) };
        }
        Some(Self { piece, spans })
    }

    /// The coefficient of s^a t^b in the piece's homogeneous form, divided by the first weight.
    pub fn taylor(&self, a: usize, b: usize) -> DVec4 {
        let ([m, n], first) = (self.piece.degrees(), self.piece.control(0, 0));
        let point = |i, j| premultiplied(self.piece.control(i, j) - first.with_w(0.0));
        match a <= m && b <= n {
            true => forward_difference([a, b], point) * (binomials(m)[a] * binomials(n)[b] / first.w),
            false => DVec4::ZERO,
        }
    }
}
