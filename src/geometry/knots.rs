//! Knot vectors, and the Bézier form of one span.

use std::borrow::Borrow;

use glam::DVec4;

use super::bezier::check_degree;
use super::control::{MAX_MAGNITUDE, blend};
use crate::{Error, Result};

/// The degree and knots of a NURBS curve, or of one direction of a surface.
#[derive(Clone, Debug, PartialEq)]
pub struct Knots {
    degree: usize,
    /// A periodic sequence is stored unrolled, as an unclamped one.
    values: Vec<f64>,
    /// The number of control points that the user gives. Indices wrap round at it.
    count: usize,
    range: [f64; 2],
}

/// A stretch of one knot interval.
#[derive(Clone, Copy)]
pub(super) struct Span {
    /// The first of the degree + 1 control points that act on it.
    pub first: usize,
    pub range: [f64; 2],
}

impl Knots {
    /// The full, non-decreasing sequence: one knot for each control point, and `degree` + 1 more.
    ///
    /// It may be clamped or not, with any multiplicities. The spline is defined from knot number
    /// `degree` to the knot as far from the other end. A periodic spline whose first control points
    /// are repeated at the end has this form too.
    pub fn new(degree: usize, values: impl IntoIterator<Item = impl Borrow<f64>>) -> Result<Self> {
        let values = checked(degree, values, 2 * degree.min(usize::MAX / 4) + 2)?;
        let count = values.len() - degree - 1;
        Self::unrolled(degree, values, count)
    }

    /// One period of a closed spline whose control points are each given once: as many knots as
    /// points, and one more to end the period.
    pub fn periodic(degree: usize, values: impl IntoIterator<Item = impl Borrow<f64>>) -> Result<Self> {
        let once = checked(degree, values, 3)?;
        let count = once.len() - 1;
        let period = once[count] - once[0];
        let knot = |k: isize| match k.div_euclid(count as isize) {
            turns if turns < 0 => (once[k.rem_euclid(count as isize) as usize] + turns as f64 * period).min(once[0]),
            _ if k as usize <= count => once[k as usize],
            turns => (once[k as usize % count] + turns as f64 * period).max(once[count]),
        };
        let reach = degree as isize;
        Self::unrolled(degree, (-reach..=count as isize + reach).map(knot).collect(), count)
    }

    fn unrolled(degree: usize, values: Vec<f64>, count: usize) -> Result<Self> {
        let range = [values[degree], values[values.len() - degree - 1]];
        if range[0] == range[1] {
            return Err(Error::invalid(format!(
                "the knots leave no parameter range: it starts and ends at {}",
                range[0]
            )));
        }
        Ok(Self { degree, values, count, range })
    }

    /// The same knots, for only that part of [`range`](Self::range) which lies between `start` and
    /// `end`. Fails if there is no such part.
    pub fn restricted(mut self, start: f64, end: f64) -> Result<Self> {
        let [low, high] = self.range;
        if !(start < end && start < high && low < end) {
            return Err(Error::invalid(format!(
                "the range {start} to {end} holds none of the knots' range, {low} to {high}"
            )));
        }
        self.range = [start.max(low), end.min(high)];
        Ok(self)
    }

    /// The same knots over the range that a CAD file states, if that lies within theirs. A limit that
    /// is a rounded knot is moved to the knot, so that it leaves no sliver.
    #[cfg(feature = "cad")]
    pub(crate) fn within(mut self, range: [f64; 2]) -> Self {
        let [low, high] = self.range;
        let nearest = |limit: f64| {
            let distance = |knot: &&f64| (**knot - limit).abs();
            let near = self.values.iter().filter(|knot| distance(knot) <= 1e-7 * (high - low));
            near.min_by(|a, b| distance(a).total_cmp(&distance(b))).copied().unwrap_or(limit)
        };
        let [start, end] = range.map(nearest);
        if low <= start && start < end && end <= high {
            self.range = [start, end];
        }
        self
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The number of control points that go with these knots.
    pub fn point_count(&self) -> usize {
        self.count
    }

    /// The parameters over which the spline is defined.
    pub fn range(&self) -> [f64; 2] {
        self.range
    }

    /// The whole sequence, with a periodic one unrolled.
    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    /// The first control point and the range of the interval that holds `u`, or is nearest to it.
    pub(crate) fn interval_at(&self, u: f64) -> (usize, [f64; 2]) {
        let [low, high] = self.range;
        let u = u.max(low);
        let end = self.values.partition_point(|&knot| knot <= u && knot < high);
        (end - 1 - self.degree, [self.values[end - 1].max(low), self.values[end].min(high)])
    }

    /// The number of Bézier pieces.
    pub(crate) fn span_count(&self) -> usize {
        self.spans().count()
    }

    /// The knot intervals of nonzero length, cut to the range.
    pub(super) fn spans(&self) -> impl Iterator<Item = Span> {
        let intervals = self.values[self.degree..self.values.len() - self.degree].windows(2);
        let cut = |pair: &[f64]| [pair[0].max(self.range[0]), pair[1].min(self.range[1])];
        intervals.map(cut).enumerate().map(|(first, range)| Span { first, range }).filter(|s| s.range[0] < s.range[1])
    }

    /// The indices of the control points that act on `span`.
    pub(super) fn points_of(&self, span: Span) -> impl Iterator<Item = usize> + Clone {
        (span.first..=span.first + self.degree).map(|i| i % self.count)
    }

    /// Turns the de Boor points of `span` into its Bézier points, by inserting each end `degree` times. An end point
    /// has the same bits as that of the span which meets it there.
    pub(super) fn to_bezier(&self, span: Span, points: &mut [DVec4]) {
        let (p, [a, b]) = (self.degree, span.range);
        let t = &self.values[span.first + 1..=span.first + 2 * p];
        let end = (t[2 * p - 1] > b).then(|| self.start_of_next(span, points));
        if t[0] < a {
            insert_start(&mut points[..=p], t, p, a);
        }
        if let Some(end) = end {
            for r in 1..p {
                for i in (r..p).rev() {
                    points[i] = blend(points[i - 1], points[i], (b - a) / (t[p + i - r] - a));
                }
            }
            points[p] = end;
        }
    }

    /// The point at the end of `span`, from its de Boor points, by the very steps that the next span takes to its start.
    fn start_of_next(&self, span: Span, points: &[DVec4]) -> DVec4 {
        let (p, end) = (self.degree, span.range[1]);
        let multiplicity = self.values[span.first + p + 1..][..p].iter().take_while(|&&knot| knot == end).count();
        let (next, intervals) = (span.first + multiplicity, self.values.len() - 2 * p - 1);
        let wraps = next >= intervals && self.repeats();
        let (next, at) = if wraps { (next - intervals, self.values[p]) } else { (next, end) };
        let mut acting = points[multiplicity..=p].to_vec();
        insert_start(&mut acting, &self.values[next + 1..], p, at);
        acting[0]
    }

    /// Whether the knots round the end are spaced as those round the start, but for their rounding, as on a closed spline.
    fn repeats(&self) -> bool {
        let (p, last) = (self.degree, self.values.len() - 1);
        let (intervals, rounding) =
            (last - 2 * p, 4.0 * f64::EPSILON * self.values[0].abs().max(self.values[last].abs()));
        let length = |k: usize| self.values[k + 1] - self.values[k];
        let is_repeated = |k: usize| (length(k) - length(k + intervals)).abs() <= rounding.min(1e-9 * length(k));
        self.count == intervals || (1..2 * p - 1).all(is_repeated)
    }
}

/// De Boor's algorithm at `at`, which leaves the point there in `points[0]`.
fn insert_start(points: &mut [DVec4], knots: &[f64], degree: usize, at: f64) {
    for r in 1..points.len() {
        for i in 0..points.len() - r {
            let start = knots[i + r - 1];
            if start < at {
                points[i] = blend(points[i], points[i + 1], (at - start) / (knots[i + degree] - start));
            }
        }
    }
}

fn checked(degree: usize, values: impl IntoIterator<Item = impl Borrow<f64>>, least: usize) -> Result<Vec<f64>> {
    check_degree(degree)?;
    let values: Vec<f64> = values.into_iter().map(|value| *value.borrow()).collect();
    if values.len() < least {
        return Err(Error::invalid(format!("degree {degree} takes at least {least} knots, not {}", values.len())));
    }
    if let Some(k) = values.iter().position(|knot| knot.is_nan() || knot.abs() > MAX_MAGNITUDE) {
        let cause = format!("the value is {:e}, but knots must be finite and within ±{MAX_MAGNITUDE:e}", values[k]);
        return Err(Error::invalid(cause).at(format!("knot {k}")));
    }
    if let Some(k) = values.windows(2).position(|pair| pair[1] < pair[0]) {
        let cause = format!("the knots decrease, from {} to {}", values[k], values[k + 1]);
        return Err(Error::invalid(cause).at(format!("knot {}", k + 1)));
    }
    Ok(values)
}
