//! What one thread of this machine can do at best, and what a batch needs at least.

use std::hint::black_box;
use std::time::Instant;

use crate::Bezier;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

#[derive(Clone, Copy, serde::Serialize)]
pub struct Limits {
    /// Bytes read plus bytes written each second, in copying between buffers larger than most caches.
    #[serde(rename = "copied_bytes_per_second")]
    pub copy_bandwidth: f64,
    /// f64 multiply-adds each second.
    #[serde(rename = "multiply_adds_per_second")]
    pub multiply_add_rate: f64,
}

/// The least time that `work` takes in three runs.
pub fn best_of_three(mut work: impl FnMut()) -> f64 {
    let once = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..3).map(once).fold(f64::INFINITY, f64::min)
}

impl Limits {
    pub fn measure() -> Self {
        let (from, mut to) = (vec![1u8; 128 << 20], vec![2u8; 128 << 20]);
        let copying = best_of_three(|| black_box(&mut to).copy_from_slice(black_box(&from)));
        let mut count = 0;
        let computing = best_of_three(|| count = dispatch!(Level::new(), simd => multiply_add(simd)));
        Self { copy_bandwidth: 2.0 * from.len() as f64 / copying, multiply_add_rate: count as f64 / computing }
    }

    /// The seconds that one thread needs to read the points and to multiply out the nets, whichever is more.
    /// Cones count as normalising each vector and measuring it once.
    pub fn least_time(&self, items: &[Bezier], all_bounds: bool, by_net: bool) -> f64 {
        let bytes: usize = items.iter().map(|item| 32 * item.points().len() + if all_bounds { 161 } else { 33 }).sum();
        let operations: usize = items.iter().map(|item| multiply_adds(item, all_bounds, by_net)).sum();
        (bytes as f64 / self.copy_bandwidth).max(operations as f64 / self.multiply_add_rate)
    }
}

/// Twelve independent chains, which is enough to hide the latency.
#[inline(always)]
fn multiply_add<S: Simd>(simd: S) -> usize {
    const ROUNDS: usize = 4_000_000;
    let (factor, term) = (S::f64s::splat(simd, black_box(0.5)), S::f64s::splat(simd, black_box(1.0)));
    let mut sums = black_box([term; 12]);
    for _ in 0..ROUNDS {
        for sum in &mut sums {
            *sum = sum.mul_add(factor, term);
        }
    }
    black_box(sums).len() * ROUNDS * S::f64s::LEN
}

fn multiply_adds(item: &Bezier, all_bounds: bool, by_net: bool) -> usize {
    const PER_VECTOR: usize = 9;
    let ([m, n], polynomial) = (item.degrees(), item.is_polynomial());
    let ways = &[(m, n), (n, m)][..item.parameters().len()];
    let dirs = |m: usize, n: usize| 3 * m * (m + 1) * (n + 1) * (n + 1);
    let tangents = |&(m, n): &(usize, usize)| match (polynomial, all_bounds) {
        (true, _) => (3 + PER_VECTOR) * m * (n + 1),
        (false, true) => dirs(m, n) + PER_VECTOR * (2 * m - 1) * (2 * n + 1),
        (false, false) => 6 * m * (n + 1) * (n + 1) + PER_VECTOR * m * (2 * n + 1),
    };
    let normals = match (by_net && n > 0, polynomial) {
        (false, _) => 0,
        (true, true) => 6 * m * (n + 1) * (m + 1) * n + PER_VECTOR * 4 * m * n,
        (true, false) => {
            let lines = dirs(m, n) * if all_bounds { 1 } else { 2 };
            lines + 9 * (m + 1) * (2 * m - 1) * 2 * n * n + PER_VECTOR * (3 * m - 1) * (3 * n - 1)
        }
    };
    let speeds = ways.len() * 12 * (2 * m + 1) * (2 * n + 1);
    normals
        + if all_bounds { speeds } else { 0 }
        + if all_bounds || !by_net { ways.iter().map(tangents).sum() } else { 0 }
}
