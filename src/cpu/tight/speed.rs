//! A tight bound on a derivative's length.

use glam::DVec4;

use super::measure::Measure;
use super::nets::Whole;
use super::search::{Goal, Search};

/// A derivative as a rational net, in a group's units.
pub(super) struct Fastest {
    /// The bound so far.
    pub known: f64,
    /// Of each coefficient of the numerator, and as a share of the denominator's.
    pub error: f64,
    pub relative_error: f64,
    /// What the bound may have beyond its share.
    pub floor: f64,
}

struct Speed {
    of: Fastest,
    share: f64,
    attained: f64,
}

impl Speed {
    fn allowed(&self) -> f64 {
        self.attained.mul_add(1.0 + self.share, self.of.floor)
    }
}

impl Goal for Speed {
    fn measure(&self) -> Measure {
        Measure::Length(self.of.error)
    }

    fn attain(&mut self, corner: DVec4) -> bool {
        let speed = (corner.truncate().length() - self.of.error) / corner.w * (1.0 - self.of.relative_error);
        self.attained = self.attained.max(speed);
        false
    }

    fn target(&self) -> f64 {
        self.allowed() * (1.0 - self.of.relative_error)
    }

    fn is_met_by_known(&self) -> bool {
        self.of.known <= self.allowed()
    }
}

impl Search<'_> {
    /// A better bound if one was needed and found, and whether the bound is now tight.
    pub fn speed(&mut self, of: Fastest, whole: &Whole<impl Fn(usize) -> DVec4>) -> (Option<f64>, bool) {
        let mut goal = Speed { of, share: self.share, attained: 0.0 };
        let Some(score) = self.run(&mut goal, whole) else { return (None, true) };
        let bound = score * (1.0 + goal.of.relative_error);
        (Some(bound).filter(|&bound| bound < goal.of.known), score <= goal.target())
    }
}
