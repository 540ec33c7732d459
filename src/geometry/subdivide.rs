//! De Casteljau's algorithm: evaluation and subdivision.

use glam::{DVec3, DVec4};

use super::control::blend;
use super::{Bezier, Parameter};

/// Clamps to [0, 1]. NaN becomes 0.
pub(crate) fn unit_interval(t: f64) -> f64 {
    if t > 0.0 { t.min(1.0) } else { 0.0 }
}

/// Leaves the point at `t` in `line[0]`.
fn collapse(line: &mut [DVec4], t: f64) -> DVec4 {
    for last in (1..line.len()).rev() {
        for i in 0..last {
            line[i] = blend(line[i], line[i + 1], t);
        }
    }
    line[0]
}

impl Bezier {
    pub(crate) fn evaluate(&self, s: f64, t: f64) -> DVec3 {
        let mut controls = self.controls().to_vec();
        let rows = controls.chunks_mut(self.degrees()[1] + 1);
        let mut column: Vec<_> = rows.map(|row| collapse(row, unit_interval(t))).collect();
        collapse(&mut column, unit_interval(s)).truncate()
    }

    pub(crate) fn split_at(&self, along: Parameter, at: f64) -> [Self; 2] {
        let [m, n] = self.degrees();
        let (degree, step, lines, line_step) = match along {
            Parameter::S => (m, n + 1, n + 1, 1),
            Parameter::T => (n, 1, m + 1, n + 1),
        };
        let (mut before, mut after) = (self.controls().to_vec(), self.controls().to_vec());
        for first in (0..lines).map(|line| line * line_step) {
            for level in 1..=degree {
                for k in (0..=degree - level).map(|i| first + i * step) {
                    after[k] = blend(after[k], after[k + step], unit_interval(at));
                }
                before[first + level * step] = after[first];
            }
        }
        [before, after].map(|controls| Self::from_valid([m, n], controls))
    }
}
