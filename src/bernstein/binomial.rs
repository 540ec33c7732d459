//! Binomial coefficients.

use std::sync::LazyLock;

/// The highest degree of any polynomial.
pub(crate) const MAX_DEGREE: usize = 400;

/// Pascal's triangle. The sums are exact in 128-bit integers up to row 131, so an entry is rounded
/// once there and at most once more for each later row.
static PASCAL: LazyLock<Vec<Vec<f64>>> = LazyLock::new(|| {
    fn next<T: Copy + std::ops::Add<Output = T>>(row: &[T]) -> Vec<T> {
        let inner = row.windows(2).map(|pair| pair[0] + pair[1]);
        [row[0]].into_iter().chain(inner).chain([row[0]]).collect()
    }
    let exact = std::iter::successors(Some(vec![1u128]), |row| (row.len() < 132).then(|| next(row)));
    let mut rows: Vec<Vec<f64>> = exact.map(|row| row.iter().map(|&c| c as f64).collect()).collect();
    while rows.len() <= MAX_DEGREE {
        rows.push(next(&rows[rows.len() - 1]));
    }
    rows
});

/// C(n, 0), ..., C(n, n).
pub(crate) fn binomials(n: usize) -> &'static [f64] {
    &PASCAL[n]
}
