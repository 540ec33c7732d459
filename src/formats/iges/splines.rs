//! Rational B-splines (126, 128) and polynomial splines (112, 114).

use glam::{DVec3, DVec4};

use super::fields::Fields;
use crate::brep::Path;
use crate::brep::define::{bicubic_pieces, cubic_path};
use crate::formats::reading::Reading;
use crate::geometry::bezier::check_degree;
use crate::{Knots, NurbsCurve, NurbsSurface, Piece, Result};

/// Type 126: K, M, four flags, knots, weights, points and the parameter range.
pub(super) fn b_spline_curve(fields: &Fields) -> Result<NurbsCurve> {
    let count = fields.count(1)? + 1;
    let (knots, next) = knots(fields, 7, fields.count(2)?, count)?;
    let (controls, next) = controls(fields, next, count, fields.number(5)? == 1.0)?;
    NurbsCurve::new(knots.within([next, next + 1].map(|index| fields.number_or_zero(index))), controls)
}

/// Type 128: K1, K2, M1, M2, five flags, knots, weights, points with u running fastest, and the ranges.
pub(super) fn b_spline_surface(fields: &Fields) -> Result<NurbsSurface> {
    let (rows, columns) = (fields.count(1)? + 1, fields.count(2)? + 1);
    let (u, next) = knots(fields, 10, fields.count(3)?, rows)?;
    let (v, next) = knots(fields, next, fields.count(4)?, columns)?;
    let (listed, next) = controls(fields, next, rows.saturating_mul(columns), fields.number(7)? == 1.0)?;
    let controls = (0..listed.len()).map(|k| listed[k % columns * rows + k / columns]).collect();
    let ranges = [next, next + 2].map(|start| [start, start + 1].map(|index| fields.number_or_zero(index)));
    Ok(NurbsSurface::new([u, v], controls)?.within(ranges))
}

/// The knots at `start`, and the index after them.
fn knots(fields: &Fields, start: usize, degree: usize, count: usize) -> Result<(Knots, usize)> {
    check_degree(degree)?;
    let values = fields.numbers(start, count + degree + 1)?;
    Ok((Knots::new(degree, values.iter().copied())?, start + values.len()))
}

/// The weights and then the Cartesian points at `start`, and the index after them.
fn controls(fields: &Fields, start: usize, count: usize, flagged_polynomial: bool) -> Result<(Vec<DVec4>, usize)> {
    let weights = fields.numbers(start, count)?;
    let (points, _) = fields.numbers(start + count, 3 * count)?.as_chunks();
    // Some exporters flag rational splines as polynomial, so weights that differ overrule the flag.
    let polynomial = flagged_polynomial && weights.iter().all(|&weight| weight == weights[0]);
    let control = |(&point, &weight)| DVec3::from_array(point).extend(if polynomial { 1.0 } else { weight });
    Ok((points.iter().zip(weights).map(control).collect(), start + 4 * count))
}

/// Type 112: the breakpoints, then four coefficients of each of x, y and z for each segment.
pub(super) fn cubic_curve(fields: &Fields) -> Result<Path> {
    let count = fields.count(4)?;
    let breaks = fields.numbers(5, count + 1)?;
    let (segments, _) = fields.numbers(6 + count, 12 * count)?.as_chunks::<12>();
    Ok(cubic_path(breaks, segments.iter().map(|values| powers(values, 4))))
}

/// Type 114: the breakpoints in u and v, then 16 coefficients of each of x, y and z for each patch,
/// the power of u running fastest. Each row of patches is followed by one that is not used.
pub(super) fn bicubic_surface(fields: &Fields, entity: u64, reading: &Reading) -> Result<Vec<Piece>> {
    let (rows, columns) = (fields.count(3)?, fields.count(4)?);
    let (u_breaks, v_breaks) = (fields.numbers(5, rows + 1)?, fields.numbers(6 + rows, columns + 1)?);
    let patch = |i: usize, j: usize| {
        let values = fields.numbers(7 + rows + columns + 48 * (i * (columns + 1) + j), 48)?;
        Ok([0, 4, 8, 12].map(|k| powers(&values[k..], 16)))
    };
    bicubic_pieces([u_breaks, v_breaks], patch, entity, reading)
}

/// Four coefficients of x, with those of y and z each `stride` further on.
fn powers(values: &[f64], stride: usize) -> [DVec3; 4] {
    std::array::from_fn(|k| DVec3::new(values[k], values[k + stride], values[k + 2 * stride]))
}
