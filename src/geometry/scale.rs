//! Exact rescaling by powers of two.

/// The power of two that brings `size` into [0.5, 1).
///
/// It stays within 2^±1000, so that its reciprocal is exact too. Smaller sizes, zero included, come
/// out below 0.5.
pub(crate) fn unit_scale(size: f64) -> f64 {
    let exponent = (size.to_bits() >> 52) & 0x7ff;
    f64::from_bits((2045 - exponent.clamp(22, 2022)) << 52)
}
