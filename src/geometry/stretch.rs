//! What a linear map does to lengths.

use glam::{DMat3, DVec3};

/// The most that a map lengthens any vector, or more if it shears: the root of a bound on the eigenvalues of AᵀA.
pub(crate) fn stretch(matrix: &DMat3) -> f64 {
    ((matrix.transpose() * *matrix).abs() * DVec3::ONE).max_element().sqrt()
}
