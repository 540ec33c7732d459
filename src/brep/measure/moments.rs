//! What is integrated over a face.

use std::array::from_fn;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul};

/// Integrals over part of a surface, or their densities in its parameters.
#[derive(Clone, Copy, Debug)]
pub(in crate::brep) struct Moments<const N: usize> {
    pub area: f64,
    /// Each is in units that keep it under the area, so that one estimate of the error serves all.
    pub others: [f64; N],
}

impl<const N: usize> Moments<N> {
    /// The greatest size of any.
    #[inline]
    pub fn size(self) -> f64 {
        self.others.iter().fold(self.area.abs(), |most, own| most.max(own.abs()))
    }
}

impl<const N: usize> Default for Moments<N> {
    #[inline]
    fn default() -> Self {
        Self { area: 0.0, others: [0.0; N] }
    }
}

impl<const N: usize> Add for Moments<N> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { area: self.area + other.area, others: from_fn(|k| self.others[k] + other.others[k]) }
    }
}

impl<const N: usize> AddAssign for Moments<N> {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<const N: usize> Mul<f64> for Moments<N> {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self { area: self.area * factor, others: from_fn(|k| self.others[k] * factor) }
    }
}

impl<const N: usize> Sum for Moments<N> {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
