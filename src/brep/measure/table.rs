//! A spline's densities as a polynomial on each cell of a grid, which is refined until they fit.
//!
//! Every cell that holds any of the face is sampled and has its own estimate of its error, from how fast its Legendre
//! coefficients fall. Control points come first: no cell is left with weights so uneven that its nodes could miss a layer.

use std::collections::BTreeMap;

use glam::DVec2;

use super::cell::Cell;
use super::moments::Moments;
use super::rule::{HIGHEST_ORDER, Rule, legendre, width};
use crate::bernstein::halves;
use crate::brep::surface::Column;
use crate::brep::{Face, Jet, Surface, Trim};
use crate::geometry::range_of;

/// The estimated error that refinement aims at, as a share of the area. It is half of the stated accuracy.
const TOLERANCE: f64 = 5e-6;

/// The most that a cell's weights may vary along a line of its net. The denominator then has no root near the cell.
const EVEN_WEIGHTS: f64 = 4.0;

/// After so many halvings of a patch, its nodes have few digits left.
const MOST_HALVINGS: usize = 44;

/// The samples that a face may take: about a tenth of a second's, and so many more for each patch.
const SAMPLES_A_FACE: usize = 1 << 22;
const SAMPLES_A_PATCH: usize = 2000;

/// The cells that hold any of the face, for each span of the outer parameter, by their spans of the inner.
type Grid<const N: usize> = Vec<Vec<(usize, Cell<N>)>>;

pub struct Table<const N: usize> {
    /// Along the outer parameter, and then the inner.
    pub rules: [Rule; 2],
    grid: Grid<N>,
    /// For each cell of the grid, and after the last of each span, the integrals of the rows of all the cells before.
    sums: Vec<Vec<Moments<N>>>,
    /// The estimated error, as a share of the area.
    pub error: f64,
}

impl<const N: usize> Table<N> {
    /// Within the rectangle `extent`. Each span starts with `more` nodes than an area needs.
    pub fn new(
        face: &Face,
        inner: usize,
        extent: [DVec2; 2],
        more: usize,
        density: &impl Fn(Jet) -> Moments<N>,
    ) -> Self {
        let (surface, axes) = (&face.surface, [1 - inner, inner]);
        let mut rules = axes.map(|k| first_rule(surface, k, extent.map(|corner| corner[k]), more));
        let samples_left = SAMPLES_A_FACE + SAMPLES_A_PATCH * surface.patches.len();
        let mut sampler = Sampler { face, axes, column: Column::new(surface, inner), density, samples_left };
        let (mut known, mut last) = (BTreeMap::new(), (rules.clone(), f64::INFINITY));
        while let Some(grid) = sampler.grid(&rules, &mut known) {
            let (mut area, mut errors) = (0.0, rules.each_ref().map(|rule| vec![0.0; rule.orders.len()]));
            for (i, j, cell) in grid.iter().enumerate().flat_map(|(i, own)| own.iter().map(move |(j, c)| (i, *j, c))) {
                let size = width(rules[0].span(i)) * width(rules[1].span(j));
                area += size * cell.coefficients[0].area;
                errors[0][i] += size * cell.errors.x;
                errors[1][j] += size * cell.errors.y;
            }
            let error = errors.iter().flatten().sum::<f64>();
            // Some span has more than its share, if all together have too much.
            let share = TOLERANCE * area / (errors[0].len() + errors[1].len()) as f64;
            let finer = (error > TOLERANCE * area).then(|| [0, 1].map(|k| refined(&rules[k], &errors[k], share)));
            let error = if error == 0.0 { 0.0 } else { error / area };
            let Some(finer) = finer.filter(|finer| (0..2).any(|k| finer[k].orders != rules[k].orders)) else {
                return Self::summed(grid, rules, error);
            };
            last = (std::mem::replace(&mut rules, finer), error);
            known = keyed(grid, &last.0);
        }
        // The finer grid was too much work, so the last one stands.
        sampler.samples_left = if last.1.is_finite() { usize::MAX } else { 0 };
        let grid =
            sampler.grid(&last.0, &mut known).unwrap_or_else(|| last.0[0].orders.iter().map(|_| Vec::new()).collect());
        Self::summed(grid, last.0, last.1)
    }

    fn summed(grid: Grid<N>, rules: [Rule; 2], error: f64) -> Self {
        let of_span = |(cells, &order): (&Vec<(usize, Cell<N>)>, &usize)| {
            let mut sums = Vec::with_capacity(order * (cells.len() + 1));
            sums.resize(order, Moments::default());
            for (j, cell) in cells {
                for row in cell.coefficients.chunks(cell.row) {
                    sums.push(sums[sums.len() - order] + row[0] * width(rules[1].span(*j)));
                }
            }
            sums
        };
        let sums = grid.iter().zip(&rules[0].orders).map(of_span).collect();
        Self { rules, grid, sums, error }
    }

    /// The integral along the inner parameter from `start` to `end`, where the outer one is `across`.
    pub fn column(&self, across: f64, [start, end]: [f64; 2]) -> Moments<N> {
        let (_, i, x) = self.rules[0].locate(across);
        let (cells, order, factors) = (&self.grid[i], self.rules[0].orders[i], legendre(x));
        let before = |place: usize| -> Moments<N> {
            self.sums[i][place * order..][..order].iter().zip(factors).map(|(sum, factor)| *sum * factor).sum()
        };
        let up_to = |value: f64| {
            let (turns, j, y) = self.rules[1].locate(value);
            let place = cells.partition_point(|(own, _)| *own < j);
            let mut sum = if turns == 0.0 { before(place) } else { before(place) + before(cells.len()) * turns };
            if let Some((_, cell)) = cells.get(place).filter(|(own, _)| *own == j) {
                // The integral of Pₖ from −1 is (Pₖ₊₁ − Pₖ₋₁) / (2k + 1).
                let (values, half) = (legendre(y), 0.5 * width(self.rules[1].span(j)));
                for k in 0..cell.row {
                    let integral = if k == 0 { y + 1.0 } else { (values[k + 1] - values[k - 1]) / (2 * k + 1) as f64 };
                    let terms = cell.coefficients[k..].iter().step_by(cell.row).zip(factors);
                    sum += terms.map(|(term, factor)| *term * factor).sum::<Moments<N>>() * (integral * half);
                }
            }
            sum
        };
        if start == self.rules[1].cuts[0] { up_to(end) } else { up_to(end) + up_to(start) * -1.0 }
    }
}

/// A cell's start and order along each parameter, and its end.
type Key = [[u64; 3]; 2];

fn key(rules: &[Rule; 2], spans: [usize; 2]) -> Key {
    [0, 1].map(|k| {
        let [start, end] = rules[k].span(spans[k]);
        [start.to_bits(), end.to_bits(), rules[k].orders[spans[k]] as u64]
    })
}

fn keyed<const N: usize>(grid: Grid<N>, rules: &[Rule; 2]) -> BTreeMap<Key, Cell<N>> {
    let of_span =
        |(i, cells): (usize, Vec<(usize, Cell<N>)>)| cells.into_iter().map(move |(j, cell)| (key(rules, [i, j]), cell));
    grid.into_iter().enumerate().flat_map(of_span).collect()
}

/// The patches' own spans within `range`, cut until the weights are even.
fn first_rule(surface: &Surface, k: usize, range: [f64; 2], more: usize) -> Rule {
    let (mut cuts, mut degree, along_v) = (surface.breaks[k].clone(), 1, surface.breaks[1].len() - 1);
    for (index, patch) in surface.patches.iter().enumerate() {
        let weights = || patch.controls().iter().map(|control| control.w);
        degree = degree.max(patch.degrees()[k]);
        if is_uneven(weights()) {
            let span = surface.cell(k, [index / along_v, index % along_v][k]);
            cut_evenly(weights().collect(), patch.degrees(), k, span, MOST_HALVINGS, &mut cuts);
        }
    }
    cuts.retain(|cut| range[0] < *cut && *cut < range[1]);
    cuts.extend(range);
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    // A normal has about twice the degree, so with fewer nodes a high degree could hide between them.
    let order = ((degree + 1).max(4) + more).min(HIGHEST_ORDER);
    Rule { orders: vec![order; cuts.len() - 1], cuts, period: surface.periods[k] }
}

fn is_uneven(weights: impl Iterator<Item = f64>) -> bool {
    let [least, most] = range_of(weights);
    most > EVEN_WEIGHTS * least
}

fn cut_evenly(weights: Vec<f64>, [m, n]: [usize; 2], k: usize, span: [f64; 2], halvings: usize, cuts: &mut Vec<f64>) {
    let is_line_uneven = |line: usize| match k {
        0 => is_uneven(weights[line..].iter().step_by(n + 1).copied()),
        _ => is_uneven(weights[line * (n + 1)..][..=n].iter().copied()),
    };
    if halvings > 0 && (0..=[n, m][k]).any(is_line_uneven) {
        let (middle, [before, after]) = (span[0].midpoint(span[1]), halves(weights, [m, n], k));
        cuts.push(middle);
        cut_evenly(before, [m, n], k, [span[0], middle], halvings - 1, cuts);
        cut_evenly(after, [m, n], k, [middle, span[1]], halvings - 1, cuts);
    }
}

/// Each span whose error is over `share` gets more nodes, or else is halved.
fn refined(rule: &Rule, errors: &[f64], share: f64) -> Rule {
    let mut finer = Rule { cuts: vec![rule.cuts[0]], orders: Vec::new(), period: rule.period };
    for (index, (&order, &error)) in rule.orders.iter().zip(errors).enumerate() {
        let [start, end] = rule.span(index);
        let middle = start.midpoint(end);
        if error > share && order == HIGHEST_ORDER && start < middle && middle < end {
            finer.cuts.push(middle);
            finer.orders.push(order);
        }
        finer.cuts.push(end);
        finer.orders.push(if error > share { (order + 3).min(HIGHEST_ORDER) } else { order });
    }
    finer
}

struct Sampler<'a, F> {
    face: &'a Face,
    axes: [usize; 2],
    column: Column<'a>,
    density: &'a F,
    samples_left: usize,
}

impl<F> Sampler<'_, F> {
    /// Takes what it can from the cells that are `known`. Gives nothing if the samples run out.
    fn grid<const N: usize>(&mut self, rules: &[Rule; 2], known: &mut BTreeMap<Key, Cell<N>>) -> Option<Grid<N>>
    where
        F: Fn(Jet) -> Moments<N>,
    {
        let mut of_span = |i: usize| {
            let mut cells = Vec::new();
            for j in 0..rules[1].orders.len() {
                self.samples_left = self.samples_left.checked_sub(1)?;
                if let Some(cell) = known.remove(&key(rules, [i, j])) {
                    cells.push((j, cell));
                    continue;
                }
                let (spans, orders) = ([rules[0].span(i), rules[1].span(j)], [rules[0].orders[i], rules[1].orders[j]]);
                let trim = self.face.trim_of([0, 1].map(|end| self.axes.map(|k| spans[k][end]).into()));
                if trim != Trim::Outside {
                    self.samples_left = self.samples_left.checked_sub(orders[0] * orders[1])?;
                    cells.push((j, Cell::fit(&mut self.column, self.density, spans, orders, trim == Trim::Inside)));
                }
            }
            Some(cells)
        };
        (0..rules[0].orders.len()).map(&mut of_span).collect()
    }
}
