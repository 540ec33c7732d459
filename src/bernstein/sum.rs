//! A vector that carries what is needed to bound its rounding.

use std::ops::{Add, Mul};

use glam::DVec3;

/// A computed sum of products, and the sum of the sizes of its terms. The rounding error is at most
/// `size` times the relative error of one term.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum {
    pub value: DVec3,
    pub size: f64,
}

impl Sum {
    /// Sizes are 1-norms, for which the terms of a cross product add up to no more than the product
    /// of the sizes.
    pub fn of(value: DVec3) -> Self {
        Self { value, size: value.abs().element_sum() }
    }

    pub fn cross(self, other: Self) -> Self {
        Self { value: self.value.cross(other.value), size: self.size * other.size }
    }
}

impl Add for Sum {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, size: self.size + other.size }
    }
}

impl Mul<f64> for Sum {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, size: self.size * factor.abs() }
    }
}
