//! The polynomials that stand for a spline's densities on one cell, and an estimate of their error.

use std::sync::LazyLock;

use glam::DVec2;

use super::moments::Moments;
use super::rule::{HIGHEST_ORDER, NODES, Node, legendre, width};
use crate::brep::Jet;
use crate::brep::surface::Column;

/// A polynomial that is below 0 between its nodes is under this share of its mean at one of them.
const LOW: f64 = 0.5;

/// The steps each way at which such a one is looked at. What a narrower fold hides goes as the cube of its width.
const STEPS: usize = 48;

/// For each order and each step, what the value at each node counts for.
static FACTORS: LazyLock<Vec<[[f64; HIGHEST_ORDER]; STEPS]>> = LazyLock::new(|| {
    let at_step = |nodes: &[Node], step: usize| {
        let (values, mut factors) = (legendre((2 * step + 1) as f64 / STEPS as f64 - 1.0), [0.0; HIGHEST_ORDER]);
        factors.iter_mut().zip(nodes).for_each(|(own, node)| *own = dot(&node.shares[..nodes.len()], &values));
        factors
    };
    NODES.iter().map(|nodes| std::array::from_fn(|step| at_step(nodes, step))).collect()
});

/// A cell's polynomials, with a row of Legendre coefficients along the inner parameter for each one along the outer.
/// One that is all on the face keeps only the first of each row, since only its whole columns count.
pub struct Cell<const N: usize> {
    pub coefficients: Vec<Moments<N>>,
    pub row: usize,
    /// The estimated error of its integral that is due to the outer parameter, and to the inner.
    pub errors: DVec2,
}

impl<const N: usize> Cell<N> {
    /// With so many nodes along each of its `spans`.
    pub fn fit(
        column: &mut Column,
        density: &impl Fn(Jet) -> Moments<N>,
        spans: [[f64; 2]; 2],
        [m, n]: [usize; 2],
        is_inside: bool,
    ) -> Self {
        // The coefficients along the inner parameter that are kept, and then the last two.
        let row = if is_inside { 1 } else { n };
        let (mut coefficients, mut sizes) = (vec![Moments::default(); m * row], [0.0; 2]);
        let mut areas = [[0.0; HIGHEST_ORDER]; HIGHEST_ORDER];
        for (outer, areas) in NODES[m].iter().zip(&mut areas) {
            column.move_to(spans[0][0] + outer.at * width(spans[0]));
            let mut line = [Moments::default(); HIGHEST_ORDER];
            for (inner, area) in NODES[n].iter().zip(areas) {
                let value = density(column.jet(spans[1][0] + inner.at * width(spans[1])));
                *area = value.area;
                (0..row).chain(row.max(n - 2)..n).for_each(|k| line[k] += value * inner.shares[k]);
            }
            for (own, share) in coefficients.chunks_mut(row).zip(outer.shares) {
                own.iter_mut().zip(&line).for_each(|(sum, term)| *sum += *term * share);
            }
            sizes = [0, 1].map(|k| sizes[k] + outer.weight * line[n - 2 + k].size());
        }
        let of_row = |k: usize| coefficients[(m - 2 + k) * row..][..row].iter().map(|own| own.size()).sum::<f64>();
        let mean = coefficients[0].area;
        // Coefficients fall about geometrically. A polynomial misses the next one, and its integral over the whole cell
        // only those from twice as far on. That is not taken at its word, since at a fold they fall more slowly.
        let error = |order: usize, last: [f64; 2]| {
            let power = order as f64 * if is_inside { 1.5 } else { 1.0 };
            let of = |k: usize| (last[k] / mean).min(1.0).powf(power / (order - 2 + k) as f64);
            if mean > 0.0 { mean * of(0).max(of(1)) } else { 0.0 }
        };
        let errors = DVec2::new(error(m, [of_row(0), of_row(1)]), error(n, sizes)) + folded(&areas, [m, n], mean);
        Self { coefficients, row, errors }
    }
}

/// The area that a fold may hide between the nodes. Their `areas` fit a polynomial well then, but it is negative there.
fn folded(areas: &[[f64; HIGHEST_ORDER]; HIGHEST_ORDER], [m, n]: [usize; 2], mean: f64) -> f64 {
    if areas[..m].iter().flat_map(|row| &row[..n]).all(|&area| area >= LOW * mean) {
        return 0.0;
    }
    let (inner, mut deficit) = (&FACTORS[n], 0.0);
    for outer in &FACTORS[m] {
        let line: [f64; HIGHEST_ORDER] = std::array::from_fn(|j| (0..m).map(|i| outer[i] * areas[i][j]).sum());
        deficit -= inner.iter().map(|factors| dot(factors, &line).min(0.0)).sum::<f64>();
    }
    2.0 * deficit / (STEPS * STEPS) as f64
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
