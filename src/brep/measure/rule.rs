//! Gauss–Legendre rules along one parameter of a surface.

use std::f64::consts::{FRAC_PI_4, PI, TAU};
use std::sync::LazyLock;

use super::moments::Moments;
use crate::brep::{Analytic, Surface};

pub const HIGHEST_ORDER: usize = 10;

/// Legendre's polynomials at `x`, from degree 0 up.
#[inline]
pub fn legendre(x: f64) -> [f64; HIGHEST_ORDER + 1] {
    let mut values = [1.0; HIGHEST_ORDER + 1];
    values[1] = x;
    for degree in 1..HIGHEST_ORDER {
        let (k, inverse) = (degree as f64, 1.0 / (degree + 1) as f64);
        values[degree + 1] = ((2.0 * k + 1.0) * x * values[degree] - k * values[degree - 1]) * inverse;
    }
    values
}

/// A node of a rule on [0, 1].
pub struct Node {
    pub at: f64,
    pub weight: f64,
    /// What a value here adds to each Legendre coefficient of the polynomial through the values at all the nodes.
    pub shares: [f64; HIGHEST_ORDER],
}

/// For each order, the roots of Legendre's polynomial, by Newton's method.
pub static NODES: LazyLock<Vec<Vec<Node>>> = LazyLock::new(|| {
    let node = |order: usize, index: usize| {
        let (n, mut slope) = (order as f64, 1.0);
        let mut x = -(PI * (index as f64 + 0.75) / (n + 0.5)).cos();
        for _ in 0..8 {
            let values = legendre(x);
            slope = n * (x * values[order] - values[order - 1]) / (x * x - 1.0);
            x -= values[order] / slope;
        }
        let (weight, values) = (1.0 / ((1.0 - x * x) * slope * slope), legendre(x));
        Node { at: 0.5 + 0.5 * x, weight, shares: std::array::from_fn(|k| (2 * k + 1) as f64 * weight * values[k]) }
    };
    (0..=HIGHEST_ORDER).map(|order| (0..order).map(|index| node(order, index)).collect()).collect()
});

/// The integral of `f` from `start` to `end`.
pub fn gauss<const N: usize>(order: usize, [start, end]: [f64; 2], mut f: impl FnMut(f64) -> Moments<N>) -> Moments<N> {
    NODES[order].iter().map(|node| f(start + node.at * (end - start)) * node.weight).sum::<Moments<N>>() * (end - start)
}

/// Spans, each with the order that it needs. The first and the last go on for ever, unless they repeat.
#[derive(Clone)]
pub struct Rule {
    pub cuts: Vec<f64>,
    pub orders: Vec<usize>,
    pub period: Option<f64>,
}

/// Part of a span.
pub struct Stretch {
    pub range: [f64; 2],
    pub order: usize,
    pub span_width: f64,
}

impl Rule {
    /// Along parameter `k` of an analytic surface. Its densities are polynomials of degree 3 at most in a length, or in
    /// the sine and cosine of an angle, which four nodes integrate over 45° to 10⁻⁶ of their highest harmonic. Those of a
    /// higher degree take `more` nodes.
    pub fn of_analytic(surface: &Surface, form: &Analytic, k: usize, more: usize) -> Self {
        match form.angles()[k] {
            true => Self {
                cuts: (0..=8).map(|i| f64::from(i) * FRAC_PI_4).collect(),
                orders: vec![4 + more; 8],
                period: Some(TAU),
            },
            false => Self { cuts: surface.domain()[k].to_vec(), orders: vec![2 + more], period: None },
        }
    }

    pub fn span(&self, index: usize) -> [f64; 2] {
        [self.cuts[index], self.cuts[index + 1]]
    }

    /// How many periods `value` is beyond the spans, the span that then has it, and its place in that from −1 to 1.
    pub fn locate(&self, value: f64) -> (f64, usize, f64) {
        let turns = self.period.map_or(0.0, |period| ((value - self.cuts[0]) / period).floor());
        let value = value - turns * self.period.unwrap_or(0.0);
        let index = self.cuts[1..self.orders.len()].partition_point(|&cut| cut <= value);
        let [start, end] = self.span(index);
        (turns, index, ((value - start) + (value - end)) / (end - start))
    }

    /// The parts of the spans that make up the range from `low` to `high`, in order.
    pub fn stretches(&self, mut low: f64, high: f64) -> impl Iterator<Item = Stretch> {
        let count = self.orders.len();
        let mut shift = self.period.map_or(0.0, |period| period * ((low - self.cuts[0]) / period).floor());
        let mut index = self.cuts[1..count].partition_point(|&cut| cut + shift <= low);
        std::iter::from_fn(move || {
            (low < high).then(|| {
                let is_endless = index + 1 == count && self.period.is_none();
                let end = if is_endless { high } else { (self.cuts[index + 1] + shift).max(low).min(high) };
                let span_width = self.cuts[index + 1] - self.cuts[index];
                let stretch = Stretch { range: [low, end], order: self.orders[index], span_width };
                (low, index) = (end, (index + 1) % count);
                if index == 0 {
                    shift += self.period.unwrap_or(0.0);
                }
                stretch
            })
        })
    }

    /// The integral of `f` from `start` to `end`, which may be less.
    pub fn integrate<const N: usize>(&self, start: f64, end: f64, mut f: impl FnMut(f64) -> Moments<N>) -> Moments<N> {
        let parts = self.stretches(start.min(end), start.max(end)).map(|part| gauss(part.order, part.range, &mut f));
        parts.sum::<Moments<N>>() * if start <= end { 1.0 } else { -1.0 }
    }
}

pub fn width([start, end]: [f64; 2]) -> f64 {
    end - start
}
