//! Scales: exact ones by powers of two, and that of a linear map.

use glam::{DMat3, DVec3, DVec4};

/// The power of two that brings `size` into [0.5, 1).
///
/// It stays within 2^±1000, so that its reciprocal is exact too. Smaller sizes, zero included, come
/// out below 0.5.
#[inline]
pub(crate) fn unit_scale(size: f64) -> f64 {
    let exponent = (size.to_bits() >> 52) & 0x7ff;
    f64::from_bits((2045 - exponent.clamp(22, 2022)) << 52)
}

/// The most that a map lengthens any vector, or more if it shears: the root of a bound on the eigenvalues of AᵀA.
pub(crate) fn stretch(matrix: &DMat3) -> f64 {
    ((matrix.transpose() * *matrix).abs() * DVec3::ONE).max_element().sqrt()
}

/// What a length of 1 and a weight of 1 in a rescaled net stand for. The length is a power of two.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    pub length: f64,
    pub weight: f64,
}

impl Units {
    /// Scales back a value of Dir, which has two weights and a length in each term.
    pub fn of_dir(self, vector: DVec3) -> DVec3 {
        vector * self.weight * self.length * self.weight
    }

    /// Scales back a value of Nrm, which has three weights and two lengths in each term.
    pub fn of_nrm(self, vector: DVec3) -> DVec3 {
        self.of_dir(vector) * self.length * self.weight
    }

    /// Scales back a control point of an exact hodograph, whose weight is a coefficient of W².
    pub fn of_exact(self, vector: DVec3, weight: f64) -> DVec4 {
        // A common factor of the weights changes nothing, so one that would soon overflow is left out.
        let unit = if (1e-50..1e50).contains(&self.weight) { self.weight * self.weight } else { 1.0 };
        (vector * self.length).extend(weight * unit)
    }

    /// Scales back a bound on a length. The last term makes up for a result that is subnormal.
    pub fn of_bound(self, bound: f64) -> f64 {
        bound * self.length + f64::from_bits(1)
    }
}
