//! Scalars and vectors with one value for each SIMD lane.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{__m512d, _mm512_rsqrt14_pd};
use std::ops::{Add, Sub};

#[cfg(target_arch = "x86_64")]
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use glam::DVec3;

/// The most lanes that any instruction set has.
pub(super) const MAX_LANES: usize = 8;

/// Added to a squared length, so that zero has a finite reciprocal root.
pub(super) const TINY: f64 = 1e-280;

pub(super) type Real<S> = <S as Simd>::f64s;
pub(super) type Mask<S> = <S as Simd>::mask64s;

#[inline(always)]
pub(super) fn splat<S: Simd>(simd: S, value: f64) -> Real<S> {
    Real::<S>::splat(simd, value)
}

/// 1/√x for a normal x, within 2 `EPSILON`.
///
/// On wide vectors, Newton's steps from a guess are several times faster than a root and a division.
#[inline(always)]
pub(super) fn reciprocal_root<S: Simd>(x: Real<S>) -> Real<S> {
    newton_step::<S>(x, rough_reciprocal_root::<S>(x))
}

/// Within 1e-8 of 1/√x, and over it by no more than rounding: Newton's steps come from below.
#[inline(always)]
pub(super) fn rough_reciprocal_root<S: Simd>(x: Real<S>) -> Real<S> {
    let (mut y, steps) = guess_reciprocal_root::<S>(x);
    for _ in 1..steps {
        y = newton_step::<S>(x, y);
    }
    y
}

#[inline(always)]
fn newton_step<S: Simd>(x: Real<S>, y: Real<S>) -> Real<S> {
    y * (x * -0.5 * y).mul_add(y, splat(x.token(), 1.5))
}

/// A guess, and how many steps square its error away.
#[inline(always)]
fn guess_reciprocal_root<S: Simd>(x: Real<S>) -> (Real<S>, usize) {
    let simd = x.token();
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = simd.level().as_avx512() {
        fearless_simd::kernel!(
            #[inline(always)]
            fn to_14_bits(avx512: Avx512, x: __m512d) -> __m512d {
                _mm512_rsqrt14_pd(x)
            }
        );
        let guess: f64x8<_> = to_14_bits(avx512, f64x8::from_slice(avx512, x.as_slice()).into()).simd_into(avx512);
        return (Real::<S>::from_slice(simd, guess.as_slice()), 2);
    }
    // Halving the exponent is within 3.5%.
    (Real::<S>::from_bits(S::u64s::splat(simd, 0x5fe6_eb50_c7b5_37a9) - (x.to_bits() >> 1)), 4)
}

#[derive(Clone, Copy)]
pub(super) struct Vector<S: Simd> {
    pub x: Real<S>,
    pub y: Real<S>,
    pub z: Real<S>,
}

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self { x: zero, y: zero, z: zero }
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> DVec3 {
        DVec3::new(self.x[lane], self.y[lane], self.z[lane])
    }

    #[inline(always)]
    pub fn times(self, factor: Real<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }

    /// `self + vector * factor`
    #[inline(always)]
    pub fn plus(self, vector: Self, factor: Real<S>) -> Self {
        let Self { x, y, z } = vector;
        Self { x: x.mul_add(factor, self.x), y: y.mul_add(factor, self.y), z: z.mul_add(factor, self.z) }
    }

    /// `self + a × b`
    #[inline(always)]
    pub fn plus_cross(self, a: Self, b: Self) -> Self {
        Self {
            x: a.y.mul_add(b.z, (-a.z).mul_add(b.y, self.x)),
            y: a.z.mul_add(b.x, (-a.x).mul_add(b.z, self.y)),
            z: a.x.mul_add(b.y, (-a.y).mul_add(b.x, self.z)),
        }
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self::zero(self.x.token()).plus_cross(self, other)
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Real<S> {
        self.x.mul_add(other.x, self.y.mul_add(other.y, self.z * other.z))
    }

    #[inline(always)]
    pub fn length(self) -> Real<S> {
        self.dot(self).sqrt()
    }

    /// The same with no root, to within a few roundings, and never zero.
    #[inline(always)]
    pub fn quick_length(self) -> Real<S> {
        let square = self.nonzero_square();
        square * reciprocal_root::<S>(square)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { x: self.x.abs(), y: self.y.abs(), z: self.z.abs() }
    }

    /// At least the length, and quicker.
    #[inline(always)]
    pub fn one_norm(self) -> Real<S> {
        self.x.abs() + self.y.abs() + self.z.abs()
    }

    /// The squared length plus [`TINY`].
    #[inline(always)]
    pub fn nonzero_square(self) -> Real<S> {
        self.x.mul_add(self.x, self.y.mul_add(self.y, self.z.mul_add(self.z, splat(self.x.token(), TINY))))
    }

    /// Zero stays zero.
    #[inline(always)]
    pub fn normalized(self) -> Self {
        self.times(reciprocal_root::<S>(self.nonzero_square()))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self { x: self.x.min(other.x), y: self.y.min(other.y), z: self.z.min(other.z) }
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self { x: self.x.max(other.x), y: self.y.max(other.y), z: self.z.max(other.z) }
    }

    #[inline(always)]
    pub fn select(mask: Mask<S>, yes: Self, no: Self) -> Self {
        Self { x: mask.select(yes.x, no.x), y: mask.select(yes.y, no.y), z: mask.select(yes.z, no.z) }
    }
}

impl<S: Simd> Add for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<S: Simd> Sub for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}

/// A point and its weight.
#[derive(Clone, Copy)]
pub(super) struct Point<S: Simd> {
    pub xyz: Vector<S>,
    pub w: Real<S>,
}

impl<S: Simd> Point<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self { xyz: Vector::zero(simd), w: splat(simd, 0.0) }
    }

    /// From x, y, z and w for each lane in turn.
    #[inline(always)]
    pub fn transposed(simd: S, flat: &[f64]) -> Self {
        let lanes = Real::<S>::LEN;
        let (xz_low, yw_low) = Real::<S>::from_slice(simd, &flat[..lanes])
            .deinterleave(Real::<S>::from_slice(simd, &flat[lanes..2 * lanes]));
        let (xz_high, yw_high) = Real::<S>::from_slice(simd, &flat[2 * lanes..3 * lanes])
            .deinterleave(Real::<S>::from_slice(simd, &flat[3 * lanes..4 * lanes]));
        let ((x, z), (y, w)) = (xz_low.deinterleave(xz_high), yw_low.deinterleave(yw_high));
        Self { xyz: Vector { x, y, z }, w }
    }

    #[inline(always)]
    pub fn times(self, factor: f64) -> Self {
        let factor = splat(self.w.token(), factor);
        Self { xyz: self.xyz.times(factor), w: self.w * factor }
    }
}

/// The first `len` entries of a buffer that is kept between groups, grown if need be.
#[inline(always)]
pub(super) fn grown<T: Copy>(buffer: &mut Vec<T>, len: usize, filler: T) -> &mut [T] {
    if buffer.len() < len {
        buffer.resize(len, filler);
    }
    &mut buffer[..len]
}

/// Calls `$kernel(degree, ...)` with the degree as a constant where it is a common one, so that the
/// loops over it are unrolled.
macro_rules! by_degree {
    ($kernel:ident($degree:expr $(, $argument:expr)*)) => {
        match $degree {
            1 => $kernel(1 $(, $argument)*),
            2 => $kernel(2 $(, $argument)*),
            3 => $kernel(3 $(, $argument)*),
            other => $kernel(other $(, $argument)*),
        }
    };
}
pub(super) use by_degree;

/// Repeats `$body` with each `$index` under `$end`, which is at most 8. The compiler leaves a loop with a long body
/// rolled, and the arrays that it indexes then cannot be registers.
macro_rules! each_under {
    ($end:expr, |$index:ident| $body:expr) => {
        each_under!($end, $index, $body, 0 1 2 3 4 5 6 7)
    };
    ($end:expr, $index:ident, $body:expr, $($value:literal)+) => {{$(
        let $index = std::convert::identity::<usize>($value);
        if $index < $end {
            $body;
        }
    )+}};
}
pub(super) use each_under;

/// Compiles `$body` as a function of its own for the instruction set of `$simd`.
macro_rules! outlined {
    ($simd:expr, $body:expr) => {
        $crate::cpu::lanes::outline(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use outlined;

#[inline(never)]
pub(super) fn outline<S: Simd, T>(simd: S, body: impl FnOnce() -> T) -> T {
    simd.vectorize(body)
}
