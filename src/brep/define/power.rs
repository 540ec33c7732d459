//! Cubic splines whose segments are given by the coefficients of powers, as Bézier segments and patches.

use glam::{DVec3, DVec4};

use crate::brep::{Budget, Path, Segment};
use crate::geometry::control;
use crate::{Bezier, Piece, Result};

/// Neighbours that are meant to meet miss by the file's rounding, as a share of their size, and by that of f64, as a
/// share of their distance from the origin.
const ROUNDING: f64 = 1e-6;
const FAR_ROUNDING: f64 = 1e-14;

/// A segment for each pair of `breaks`, with the coefficients of the powers of the distance from the first.
pub fn cubic_path(breaks: &[f64], powers: impl Iterator<Item = [DVec3; 4]>) -> Path {
    let segment = |(powers, &[start, end]): (_, &[f64; 2])| Segment {
        controls: to_bezier(powers, end - start).map(|point| point.extend(1.0)).to_vec(),
        range: [start, end],
    };
    let mut segments: Vec<_> = powers.zip(breaks.array_windows()).map(segment).collect();
    for k in 1..segments.len() {
        let start = segments[k].controls[0];
        join(&mut segments[k - 1].controls, [(3, start)]);
    }
    Path(segments)
}

/// The same in u and v, with v running fastest. `powers` gives patch (i, j): for each power of v, those of u.
pub fn bicubic_pieces(
    [u_breaks, v_breaks]: [&[f64]; 2],
    powers: impl Fn(usize, usize) -> Result<[[DVec3; 4]; 4]>,
    entity: u64,
    budget: &dyn Budget,
) -> Result<Vec<Piece>> {
    let (mut nets, mut domains, columns) = (Vec::<Vec<_>>::new(), Vec::new(), v_breaks.len() - 1);
    for (i, &u) in u_breaks.array_windows::<2>().enumerate() {
        for (j, &v) in v_breaks.array_windows::<2>().enumerate() {
            let along_u = powers(i, j)?.map(|powers| to_bezier(powers, u[1] - u[0]));
            let net = (0..4).flat_map(|row| to_bezier(along_u.map(|curve| curve[row]), v[1] - v[0]));
            nets.push(net.map(|point| point.extend(1.0)).collect());
            domains.push([u, v]);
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
    let piece = |(net, domain)| Ok(Piece::over(Bezier::new(&[3, 3], net)?, budget.source(entity), domain));
    nets.into_iter().zip(domains).map(piece).collect()
}

/// Replaces the numbered points of `net` with its neighbour's, if they differ only as rounded coefficients make them.
fn join<const N: usize>(net: &mut [DVec4], edge: [(usize, DVec4); N]) {
    let (low, high) = control::range(net);
    let rounding = ROUNDING * (high - low).length() + FAR_ROUNDING * high.abs().max(low.abs()).truncate().length();
    if edge.iter().all(|&(k, point)| net[k].distance(point) <= rounding) {
        edge.into_iter().for_each(|(k, point)| net[k] = point);
    }
}

/// The Bézier points of a + b t + c t² + d t³ over [0, `width`].
fn to_bezier([a, b, c, d]: [DVec3; 4], width: f64) -> [DVec3; 4] {
    let (b, c, d) = (b * width, c * width.powi(2), d * width.powi(3));
    [a, a + b / 3.0, a + (2.0 * b + c) / 3.0, a + (b + c + d)]
}
