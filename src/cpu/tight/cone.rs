//! A tight cone.

use std::f64::consts::{FRAC_PI_2, SQRT_2};

use glam::{DVec3, DVec4};

use super::measure::Measure;
use super::nets::Whole;
use super::search::{Goal, Search};
use crate::geometry::Cone;
use crate::geometry::cone::{ANGLE_SLACK, DEGENERATE_FLOOR};
use crate::query::Cap;

/// The radians that a tight cone may have beyond its share.
const FLOOR: f64 = 1e-5;

/// However large the share, π stands only where the least half-angle is within this share of a right angle.
pub(super) const NEARLY_RIGHT: f64 = 0.01;

/// The part of a cone's tolerance that is spent on each of three things: the error of what is attained, an axis that
/// lags behind it, and the short vectors near a pole.
const SPENT: f64 = 0.15;

struct Directions {
    known: Cone,
    share: f64,
    /// The cone must hold where the numerator is at least this long. It is 0 unless the row is degenerate.
    floor: f64,
    cap: Option<Cap>,
    axis: DVec3,
    /// The greatest error of a direction in the cap, in radians.
    doubt: f64,
    /// No cone has a smaller half-angle than `least`, and one up to `allowed` is tight.
    least: f64,
    allowed: f64,
    /// The cosine below which a direction moves the axis.
    rim: f64,
    /// What the cone is widened by, for the short vectors that a cell's score passes over.
    widening: f64,
    target: f64,
}

/// A little less than the chord of an angle up to π/2: Taylor's series up to a negative term.
fn chord(angle: f64) -> f64 {
    let square = angle * angle;
    angle * (1.0 - square * (1.0 / 24.0 - square * (1.0 / 1920.0 - square * (1.0 / 322_560.0))))
}

impl Directions {
    fn aim(&mut self, half_angle: f64) {
        self.least = (half_angle - self.doubt).max(0.0);
        self.allowed = self.least.mul_add(1.0 + self.share, FLOOR);
        let aim = self.allowed.min(0.5 * (self.least + FRAC_PI_2));
        let spent = SPENT * (aim - self.least);
        self.widening = if self.floor > 0.0 { spent } else { 0.0 };
        (self.rim, self.target) =
            (1.0 - 0.5 * chord(half_angle + spent).powi(2), chord(aim - self.widening) - 4.0 * ANGLE_SLACK);
    }
}

impl Goal for Directions {
    fn measure(&self) -> Measure {
        // The sine of an angle is at least 0.9 of it, up to the widest that is spent.
        Measure::Chord { axis: self.axis, allowance: 0.9 * self.widening * self.floor, floor: self.floor }
    }

    fn attain(&mut self, corner: DVec4) -> bool {
        let length = corner.truncate().length();
        if self.cap.is_some() && corner.truncate().dot(self.axis) >= self.rim * length {
            return false;
        }
        let (unit, doubt) = (corner.truncate() * length.recip(), 1.6 * corner.w / length + ANGLE_SLACK);
        let may_doubt = SPENT * self.known.half_angle().min(FRAC_PI_2).mul_add(self.share.min(1.0), FLOOR);
        if length < self.floor || doubt > may_doubt {
            return false;
        }
        let cap = self.cap.map_or(Cap::of(unit), |cap| cap.with(unit));
        if self.cap.is_some_and(|last| cap.radius <= last.radius) {
            return false;
        }
        (self.cap, self.axis, self.doubt) = (Some(cap), cap.center.normalize_or(unit), self.doubt.max(doubt));
        self.aim(cap.radius.min(1.0).asin());
        true
    }

    fn target(&self) -> f64 {
        self.target
    }

    fn is_met_by_known(&self) -> bool {
        self.known.half_angle() <= self.allowed
            || self.known.is_any() && self.least * (1.0 + self.share.min(NEARLY_RIGHT)) + FLOOR >= FRAC_PI_2
    }
}

impl Search<'_> {
    /// A cone no wider than `known` round a numerator whose coefficients have their errors in `w`, and whether it is
    /// tight. A degenerate row has an `evenness`: the least value of the denominator over its greatest, or less.
    pub fn cone(&mut self, known: Cone, evenness: Option<f64>, whole: &Whole<impl Fn(usize) -> DVec4>) -> (Cone, bool) {
        if known.half_angle() <= FLOOR {
            return (known, true);
        }
        let floor = evenness.map_or(0.0, |evenness| DEGENERATE_FLOOR * evenness * reached(whole));
        let mut goal = Directions {
            known,
            share: self.share,
            floor,
            cap: None,
            axis: known.axis(),
            doubt: 0.0,
            least: 0.0,
            allowed: 0.0,
            rim: 0.0,
            widening: 0.0,
            target: 0.0,
        };
        goal.aim(0.0);
        let Some(score) = self.run(&mut goal, whole) else { return (known, true) };
        let half_angle = 2.0 * (0.5 * score.clamp(0.0, SQRT_2)).asin() + goal.widening + 2.0 * ANGLE_SLACK;
        let found = Cone::convex_or_any(goal.axis, half_angle);
        (if found.half_angle() < known.half_angle() { found } else { known }, score <= goal.target)
    }
}

/// A length that the numerator certainly reaches: that at a corner, or that of its integral.
fn reached(whole: &Whole<impl Fn(usize) -> DVec4>) -> f64 {
    let len = whole.shape[0] * whole.shape[1];
    let mean = (0..len).map(&whole.coefficient).sum::<DVec4>() / len as f64;
    // The error is taken twice: summing the coefficients errs by less than computing them.
    let at_least = |vector: DVec4| vector.truncate().length() - 2.0 * vector.w;
    whole.corners().into_iter().map(at_least).fold(at_least(mean).max(0.0), f64::max) * (1.0 - 1e-9)
}
