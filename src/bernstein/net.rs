//! Rectangular nets of Bernstein coefficients.

use std::ops::Index;

use glam::DVec3;

use super::basis::evaluate;

/// A rectangular net, such as the control vectors of a hodograph. A curve's nets have one column.
///
/// `net[[i, j]]` has i along s and j along t.
#[derive(Clone, Debug, PartialEq)]
pub struct Net<T = DVec3> {
    columns: usize,
    values: Vec<T>,
}

impl<T> Net<T> {
    pub(crate) fn from_fn([rows, columns]: [usize; 2], mut value: impl FnMut(usize, usize) -> T) -> Self {
        let mut values = Vec::with_capacity(rows * columns);
        for i in 0..rows {
            values.extend((0..columns).map(|j| value(i, j)));
        }
        Self { columns, values }
    }

    pub(crate) fn from_rows(columns: usize, values: Vec<T>) -> Self {
        Self { columns, values }
    }

    /// The number of rows (along s) and of columns (along t).
    pub fn shape(&self) -> [usize; 2] {
        [self.values.len() / self.columns, self.columns]
    }

    /// The degrees of the polynomial that has these coefficients: one less than the shape.
    pub fn degrees(&self) -> [usize; 2] {
        self.shape().map(|count| count - 1)
    }

    /// All the values, row by row.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    pub(crate) fn map<U>(&self, f: impl FnMut(&T) -> U) -> Net<U> {
        Net { columns: self.columns, values: self.values.iter().map(f).collect() }
    }

    pub(crate) fn transposed(&self) -> Self
    where
        T: Copy,
    {
        let [rows, columns] = self.shape();
        Self::from_fn([columns, rows], |i, j| self[[j, i]])
    }
}

impl Net {
    /// The polynomial that has these Bernstein coefficients, at (`s`, `t`).
    pub fn evaluate(&self, s: f64, t: f64) -> DVec3 {
        let along_t = |row: &[DVec3]| evaluate(row.iter(), t, |&value, factor| value * factor);
        evaluate(self.values.chunks(self.columns), s, |row, factor| along_t(row) * factor)
    }
}

impl<T> Index<[usize; 2]> for Net<T> {
    type Output = T;

    fn index(&self, [i, j]: [usize; 2]) -> &T {
        &self.values[i * self.columns..][..self.columns][j]
    }
}
