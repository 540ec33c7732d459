//! Rational B-splines (126, 128) and polynomial splines (112, 114).

use glam::{DVec3, DVec4};

use super::fields::Fields;
use crate::brep::{Budget, Path, Segment};
use crate::formats::reading::Reading;
use crate::geometry::bezier::check_degree;
use crate::geometry::control;
use crate::{Bezier, Knots, NurbsCurve, NurbsSurface, Piece, Result};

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
    let segment = |(values, range): (&[f64; 12], &[f64])| {
        let powers = std::array::from_fn(|k| DVec3::new(values[k], values[k + 4], values[k + 8]));
        let controls = to_bezier(powers, range[1] - range[0]).map(|point| point.extend(1.0));
        Segment { controls: controls.to_vec(), range: [range[0], range[1]] }
    };
    let mut segments: Vec<_> = segments.iter().zip(breaks.windows(2)).map(segment).collect();
    for k in 1..segments.len() {
        let start = segments[k].controls[0];
        join(&mut segments[k - 1].controls, [(3, start)]);
    }
    Ok(Path(segments))
}

/// Type 114: the breakpoints in u and v, then 16 coefficients of each of x, y and z for each patch,
/// the power of u running fastest. Each row of patches is followed by one that is not used.
pub(super) fn bicubic_surface(fields: &Fields, entity: u64, reading: &Reading) -> Result<Vec<Piece>> {
    let (rows, columns) = (fields.count(3)?, fields.count(4)?);
    let (u_breaks, v_breaks) = (fields.numbers(5, rows + 1)?, fields.numbers(6 + rows, columns + 1)?);
    let (mut nets, mut domains) = (Vec::<Vec<_>>::new(), Vec::new());
    for (i, u) in u_breaks.windows(2).enumerate() {
        for (j, v) in v_breaks.windows(2).enumerate() {
            let values = fields.numbers(7 + rows + columns + 48 * (i * (columns + 1) + j), 48)?;
            let power = |k: usize| DVec3::new(values[k], values[k + 16], values[k + 32]);
            let along_u = [0, 4, 8, 12].map(|k| to_bezier([k, k + 1, k + 2, k + 3].map(power), u[1] - u[0]));
            let net = (0..4).flat_map(|row| to_bezier(along_u.map(|curve| curve[row]), v[1] - v[0]));
            nets.push(net.map(|point| point.extend(1.0)).collect());
            domains.push([[u[0], u[1]], [v[0], v[1]]]);
        }
    }
    // Going backwards, a corner passes from the last patch that has it to the other three.
    for k in (0..nets.len()).rev() {
        if let Some(edge) = nets.get(k + columns).map(|next| [0, 1, 2, 3].map(|j| (12 + j, next[j]))) {
            join(&mut nets[k], edge);
        }
        if (k + 1) % columns != 0 {
            let edge = [0, 4, 8, 12].map(|i| (i + 3, nets[k + 1][i]));
            join(&mut nets[k], edge);
        }
    }
    let piece = |(net, domain)| Ok(Piece::over(Bezier::new(&[3, 3], net)?, reading.source(entity), domain));
    nets.into_iter().zip(domains).map(piece).collect()
}

/// Replaces the numbered points of `net` with its neighbour's, if they differ only as rounded coefficients make them.
fn join<const N: usize>(net: &mut [DVec4], edge: [(usize, DVec4); N]) {
    let (low, high) = control::range(net);
    let rounding = 1e-6 * (high - low).length() + 1e-14 * high.abs().max(low.abs()).truncate().length();
    if edge.iter().all(|&(k, point)| net[k].distance(point) <= rounding) {
        edge.into_iter().for_each(|(k, point)| net[k] = point);
    }
}

/// The Bézier points of a + b t + c t² + d t³ over [0, `width`].
fn to_bezier([a, b, c, d]: [DVec3; 4], width: f64) -> [DVec3; 4] {
    let (b, c, d) = (b * width, c * width.powi(2), d * width.powi(3));
    [a, a + b / 3.0, a + (2.0 * b + c) / 3.0, a + (b + c + d)]
}
