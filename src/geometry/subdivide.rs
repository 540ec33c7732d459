//! Evaluating and splitting a curve or patch, on its Cartesian points.

use glam::{DVec3, DVec4};

use super::control::blend;
use super::{Bezier, Parameter};
use crate::bernstein::{reduce, split};

/// Clamps to [0, 1]. NaN becomes 0.
pub(crate) fn unit_interval(t: f64) -> f64 {
    if t > 0.0 { t.min(1.0) } else { 0.0 }
}

impl Bezier {
    pub(crate) fn evaluate(&self, s: f64, t: f64) -> DVec3 {
        let point_of = |curve: &mut [DVec4], at: f64| {
            reduce(curve, 1, |a, b| blend(a, b, unit_interval(at)));
            curve[0]
        };
        let mut controls = self.controls().to_vec();
        let mut column: Vec<_> = controls.chunks_mut(self.degrees()[1] + 1).map(|row| point_of(row, t)).collect();
        point_of(&mut column, s).truncate()
    }

    pub(crate) fn split_at(&self, along: Parameter, at: f64) -> [Self; 2] {
        let parts =
            split(self.controls().to_vec(), self.degrees(), along as usize, |a, b| blend(a, b, unit_interval(at)));
        parts.map(|controls| Self::from_valid(self.degrees(), controls))
    }
}
