//! Binomial coefficients and Bernstein polynomials.

use std::sync::LazyLock;

use crate::geometry::bezier::MAX_DERIVED_DEGREE;

/// Normal nets have three times the degree of their patch.
const ROWS: usize = 3 * MAX_DERIVED_DEGREE + 1;

/// Pascal's triangle. The sums are exact in 128-bit integers up to row 131, so an entry is rounded
/// once there and at most once more for each later row.
static PASCAL: LazyLock<Vec<Vec<f64>>> = LazyLock::new(|| {
    fn next<T: Copy + std::ops::Add<Output = T>>(row: &[T]) -> Vec<T> {
        let inner = row.windows(2).map(|pair| pair[0] + pair[1]);
        [row[0]].into_iter().chain(inner).chain([row[0]]).collect()
    }
    let exact = std::iter::successors(Some(vec![1u128]), |row| (row.len() < 132).then(|| next(row)));
    let mut rows: Vec<Vec<f64>> = exact.map(|row| row.iter().map(|&c| c as f64).collect()).collect();
    while rows.len() < ROWS {
        rows.push(next(&rows[rows.len() - 1]));
    }
    rows
});

/// C(n, 0), ..., C(n, n).
pub(crate) fn binomials(n: usize) -> &'static [f64] {
    &PASCAL[n]
}

/// The Bernstein polynomials of degree `n` at `t`.
pub(crate) fn basis(n: usize, t: f64) -> impl Iterator<Item = f64> {
    let power = |x: f64, k: usize| x.powi(k as i32);
    binomials(n).iter().enumerate().map(move |(i, c)| c * power(1.0 - t, n - i) * power(t, i))
}

/// The column of control points that column `l` of the normal net can do without.
///
/// With K = P ∧ P_s, the net is K ∧ P_t, a sum over the columns j of the points with factors j. Since
/// K ∧ P = 0, any constant may be taken from those factors. This one, the nearest to (l + 1) / 3,
/// keeps them smallest. `docs/guarantee.md` gives the whole formula.
pub(crate) fn normal_pivot(l: usize) -> usize {
    l.div_ceil(3)
}
