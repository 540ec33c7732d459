//! De Casteljau's algorithm, and what it adds to a coefficient's error.
//!
//! `along` is 0 for s and 1 for t. `blend(a, b)` is (1 − t) a + t b for the cut at t, in the caller's arithmetic.
//! `cpu/tight/nets.rs` has the SIMD twin of [`halves`].

use super::net::Net;
use super::product::Coefficient;

/// What so many levels of [`halves`] may add to a coefficient's error, as a share of the greatest size of any. One
/// halving has as many levels as the degree, and each rounds one sum.
pub(crate) fn halving_error(levels: usize) -> f64 {
    levels as f64 * 0.5 * f64::EPSILON
}

/// The same for a cut anywhere, by `a * (1 − t) + b * t`, which rounds a term three times.
pub(crate) fn blending_error(levels: usize) -> f64 {
    3.0 * halving_error(levels)
}

/// The lines of a net along one parameter: their degree, the step within one, and where each starts.
#[inline(always)]
fn lines([m, n]: [usize; 2], along: usize) -> (usize, usize, impl Iterator<Item = usize>) {
    let (degree, step, count, apart) = if along == 0 { (m, n + 1, n + 1, 1) } else { (n, 1, m + 1, n + 1) };
    (degree, step, (0..count).map(move |line| line * apart))
}

/// One level: each of the first `count` coefficients, `step` apart, is blended with the next.
#[inline(always)]
fn level<T: Copy>(line: &mut [T], count: usize, step: usize, blend: impl Fn(T, T) -> T) {
    for k in (0..count).map(|i| i * step) {
        line[k] = blend(line[k], line[k + step]);
    }
}

/// Takes a curve's coefficients down to `left` of them, at the front. One is its value, and two span its tangent.
#[inline]
pub(crate) fn reduce<T: Copy>(curve: &mut [T], left: usize, blend: impl Fn(T, T) -> T) {
    (left..curve.len()).rev().for_each(|count| level(curve, count, 1, &blend));
}

/// Turns a net into that of the part after the cut.
#[inline]
pub(crate) fn keep_after<T: Copy>(net: &mut [T], degrees: [usize; 2], along: usize, blend: impl Fn(T, T) -> T) {
    let (degree, step, firsts) = lines(degrees, along);
    for first in firsts {
        (1..degree + 1).rev().for_each(|count| level(&mut net[first..], count, step, &blend));
    }
}

/// Turns a net into that of the part before the cut.
#[inline]
pub(crate) fn keep_before<T: Copy>(net: &mut [T], degrees: [usize; 2], along: usize, blend: impl Fn(T, T) -> T) {
    net.reverse();
    keep_after(net, degrees, along, |b, a| blend(a, b));
    net.reverse();
}

/// The nets before and after the cut.
#[inline]
pub(crate) fn split<T: Copy>(net: Vec<T>, degrees: [usize; 2], along: usize, blend: impl Fn(T, T) -> T) -> [Vec<T>; 2] {
    let ((degree, step, firsts), mut before, mut after) = (lines(degrees, along), net.clone(), net);
    for first in firsts {
        for done in 1..degree + 1 {
            level(&mut after[first..], degree + 1 - done, step, &blend);
            before[first + done * step] = after[first];
        }
    }
    [before, after]
}

/// The nets of the two halves.
#[inline]
pub(crate) fn halves<C: Coefficient>(net: Vec<C>, degrees: [usize; 2], along: usize) -> [Vec<C>; 2] {
    split(net, degrees, along, |a, b| (a + b) * 0.5)
}

/// The nets of the two halves in s, joined along the row that they share.
pub(crate) fn halved_in_s<C: Coefficient>(net: &Net<C>) -> Net<C> {
    let ([mut before, after], columns) = (halves(net.values().to_vec(), net.degrees(), 0), net.shape()[1]);
    before.extend(&after[columns..]);
    Net::from_rows(columns, before)
}
