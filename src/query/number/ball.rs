//! Double-double numbers with a running bound on their error.

use super::{Real, Rounded, two_product, two_sum};

/// Covers underflow in a product. Its own square is still normal, so errors never become slow subnormals.
const UNDERFLOW: f64 = 1e-140;

/// The exact value is within `radius` of `high + low`. Overflow leaves a NaN, which passes no test of accuracy.
#[derive(Clone, Copy)]
pub(crate) struct Ball {
    high: f64,
    low: f64,
    radius: f64,
}

impl Ball {
    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.high == 0.0 && self.radius == 0.0
    }
}

impl Real for Ball {
    #[inline(always)]
    fn of(value: f64) -> Self {
        Self { high: value, low: 0.0, radius: 0.0 }
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let ((sum, lost), lows) = (two_sum(self.high, other.high), self.low + other.low);
        let (high, low) = two_sum(sum, lost + lows);
        // Only the two sums of small parts are rounded.
        Self { high, low, radius: self.radius + other.radius + f64::EPSILON * (lost.abs() + 2.0 * lows.abs()) }
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self { high: -other.high, low: -other.low, ..*other })
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::of(0.0);
        }
        let (product, lost) = two_product(self.high, other.high);
        let rest = lost + (self.high * other.low + self.low * other.high);
        let high = product + rest;
        // The small parts' roundings and the product of the lows come to 8 u², which is 2 `EPSILON`².
        let rounding = 3.0 * f64::EPSILON * f64::EPSILON * product.abs() + UNDERFLOW;
        let inherited = self.radius * (other.high.abs() + other.radius) + other.radius * self.high.abs();
        Self { high, low: rest - (high - product), radius: inherited + rounding }
    }

    fn reciprocals(values: &[Self]) -> Vec<Self> {
        // With r = 1 − x y, the reciprocal of x is y (1 + r + r² + ...).
        let reciprocal = |value: &Self| {
            let guess = Self::of(value.high.recip());
            let residual = Self::of(1.0).minus(&value.times(&guess));
            let (near, size) = (guess.plus(&guess.times(&residual)), residual.high.abs() + residual.radius);
            Self { radius: near.radius + guess.high * size * size / (0.5 - size).max(0.0), ..near }
        };
        values.iter().map(reciprocal).collect()
    }

    fn rounded(&self) -> Rounded {
        // The factor covers the rounding of the radius itself.
        Rounded::new(self.high, self.low.abs() + 1.001 * self.radius, 0)
    }
}
