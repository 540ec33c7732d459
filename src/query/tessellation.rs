//! Grids fine enough to keep a tessellation within a distance.

use super::flatness::{cartesian_form, cells_are_flat, homogeneous_form, sag};
use crate::geometry::{Bezier, Curve, Local, Parameter, Patch};
use crate::{Error, Result};

/// The most steps along one parameter: f64 can hardly tell finer ones apart.
pub(crate) const MAX_SEGMENTS: f64 = 1e15;

/// A grid is made more even if it would have more steps than this along one parameter.
const LONG: f64 = 1e9;

/// Up to this many cells, the twist of a grid's cells is measured instead of bounded in advance.
pub(super) const MAX_MEASURED_CELLS: f64 = 16_384.0;

impl Bezier {
    /// Numbers of equal steps along s and, on a patch, t, that keep the tessellation within `tolerance`.
    ///
    /// Every point of the curve or patch is then within that distance of the chords or triangles, and every
    /// point of those within that distance of it. Each cell may be split along either diagonal.
    ///
    /// [`Request::segments`](crate::Request::segments) does this for a batch, many times faster.
    ///
    /// Fails unless the tolerance is positive and takes at most 10¹⁵ steps.
    pub fn segments(&self, tolerance: f64) -> Result<Vec<u64>> {
        check_tolerance(tolerance)?;
        let steps = match self.is_curve() {
            true => vec![curve_steps(self, tolerance)],
            false => patch_steps(self, tolerance).to_vec(),
        };
        match steps.iter().all(|&steps| steps <= MAX_SEGMENTS) {
            true => Ok(steps.into_iter().map(|steps| steps as u64).collect()),
            false => Err(Error::limit(format!("a tolerance of {tolerance:e} takes over {MAX_SEGMENTS:e} segments"))),
        }
    }
}

impl Patch {
    /// The [`segments`](Bezier::segments) of each of the [`edges`](Self::edges). Each depends only on that
    /// edge's control points, whichever way they run, so patches that share an edge agree on it.
    pub fn edge_segments(&self, tolerance: f64) -> Result<[u64; 4]> {
        let [a, b, c, d] = self.edges().map(|edge: Curve| edge.segments(tolerance).map(|steps| steps[0]));
        Ok([a?, b?, c?, d?])
    }
}

pub(crate) fn check_tolerance(tolerance: f64) -> Result<()> {
    match tolerance > 0.0 && tolerance.is_finite() {
        true => Ok(()),
        false => Err(Error::invalid(format!("the tolerance must be positive and finite, not {tolerance}"))),
    }
}

fn curve_steps(curve: &Bezier, tolerance: f64) -> f64 {
    // Rounding depends on the direction and on a common factor of the weights, so both are fixed first.
    let heaviest = curve.weights().fold(0.0, f64::max);
    let forward = Bezier::from_fn(curve.degrees(), |i, _| curve.control(i, 0) / glam::DVec3::ONE.extend(heaviest));
    let backward = forward.reversed();
    let values = |curve: &Bezier| curve.controls().iter().flat_map(|control| control.to_array()).collect::<Vec<_>>();
    let curve = if values(&backward) < values(&forward) { backward } else { forward };
    (sag(&Local::new(&curve, Parameter::S)) / tolerance).sqrt().ceil().max(1.0)
}

/// The grid of fewest cells, near enough, on which the form is within `tolerance`.
pub(super) fn steps_for(form @ [a, b, c]: [f64; 3], tolerance: f64) -> [f64; 2] {
    if c > a {
        let [along_t, along_s] = steps_for([c, b, a], tolerance);
        return [along_s, along_t];
    }
    // In units of the tolerance, nothing that matters underflows when squared.
    let [a, b, c] = form.map(|term| term / tolerance);
    // The best steps make a δs² = c δt². Rounding the smaller count matters most, so both ways are tried.
    let ideal = if a > 0.0 { (2.0 * c + b * (c / a).sqrt()).sqrt() } else { b.sqrt() };
    let complete = |along_t: f64| {
        let (half, left) = (0.5 * b / along_t, 1.0 - c / (along_t * along_t));
        let along_s = (half + (half * half + a * left).sqrt()) / left * (1.0 + 1e-9);
        [if left > 0.0 && along_s.is_finite() { along_s.ceil().max(1.0) } else { f64::INFINITY }, along_t]
    };
    let [fewer, more] = [ideal.floor(), ideal.floor() + 1.0].map(|along_t| complete(along_t.max(1.0)));
    let best = fewer_cells(fewer, more);
    // Where only the twist counts, any shape of grid takes as many cells, so a very long one is evened out.
    if best[0] > LONG { complete(best[1].max(b.sqrt().ceil())) } else { best }
}

pub(super) fn fewer_cells(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    if a[0] * a[1] <= b[0] * b[1] { a } else { b }
}

/// The bound on the twist also counts twist within the surface, as on a cone or a flat trapezium, which
/// moves no triangle. So the grids for smaller twists are tried first, and their cells measured.
fn patch_steps(patch: &Bezier, tolerance: f64) -> [f64; 2] {
    let ([a, b, c], local) = (cartesian_form(patch), Local::new(patch, Parameter::S));
    let certain = fewer_cells(steps_for([a, b, c], tolerance), steps_for(homogeneous_form(patch), tolerance));
    let shares = [0.0].into_iter().chain((1..=20).rev().map(|k| 0.7f64.powi(k)));
    let mut grids: Vec<_> = shares.map(|share| steps_for([a, b * share, c], tolerance)).collect();
    grids.dedup();
    grids.retain(|[rows, columns]| rows * columns < (certain[0] * certain[1]).min(MAX_MEASURED_CELLS));
    let is_enough = |&[rows, columns]: &[f64; 2]| {
        cells_are_flat(
            &local,
            [rows as usize, columns as usize],
            tolerance - a / (rows * rows) - c / (columns * columns),
        )
    };
    grids.into_iter().find(is_enough).unwrap_or(certain)
}
