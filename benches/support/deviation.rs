//! Measuring how far a tessellation is from its curve or patch. The tests use this file too.

use hodograph::Bezier;
use hodograph::glam::{DVec2, DVec3, DVec4, dvec2};

/// Evaluates about its first point and at unit size, so that neither distance nor scale costs digits.
pub struct Shape {
    degrees: [usize; 2],
    points: Vec<DVec4>,
    size: f64,
}

impl Shape {
    /// For a curve or a patch.
    pub fn new(bezier: &Bezier) -> Self {
        let (origin, heaviest) = (bezier.points().next().unwrap_or_default(), bezier.weights().fold(0.0, f64::max));
        let size = bezier.points().map(|point| (point - origin).abs().max_element()).fold(1e-300, f64::max);
        let points = bezier
            .points()
            .zip(bezier.weights())
            .map(|(point, weight)| ((point - origin) / size).extend(1.0) * (weight / heaviest));
        Self { degrees: bezier.degrees(), points: points.collect(), size }
    }

    /// The point and both partial derivatives, at unit size.
    pub fn at(&self, at: DVec2) -> [DVec3; 3] {
        let basis = |n: usize, t: f64| {
            let (mut values, mut slopes) = ([0.0; 27], [0.0; 27]);
            values[0] = 1.0;
            for level in 1..=n {
                for i in (0..=level).rev() {
                    let lower = if i == 0 { 0.0 } else { values[i - 1] };
                    slopes[i] = level as f64 * (lower - values[i]);
                    values[i] += t * (lower - values[i]);
                }
            }
            (values, slopes)
        };
        let ([m, n], mut sums) = (self.degrees, [DVec4::ZERO; 3]);
        let ((of_s, by_s), (of_t, by_t)) = (basis(m, at.x), basis(n, at.y));
        for (k, &point) in self.points.iter().enumerate() {
            let (i, j) = (k / (n + 1), k % (n + 1));
            sums = [
                sums[0] + point * (of_s[i] * of_t[j]),
                sums[1] + point * (by_s[i] * of_t[j]),
                sums[2] + point * (of_s[i] * by_t[j]),
            ];
        }
        let [p, ps, pt] = sums;
        let x = p.truncate() / p.w;
        [x, (ps.truncate() - x * ps.w) / p.w, (pt.truncate() - x * pt.w) / p.w]
    }

    /// At least the distance from `target`: damped Gauss–Newton steps from `at`, until it is below `enough`.
    fn distance(&self, target: DVec3, mut at: DVec2, enough: f64) -> f64 {
        let mut here = self.at(at);
        for _ in 0..40 {
            let ([x, xs, xt], gap) = (here, here[0].distance(target));
            let (e, f, g, p, q) = (xs.dot(xs), xs.dot(xt), xt.dot(xt), xs.dot(target - x), xt.dot(target - x));
            let steps = [dvec2(g * p - f * q, e * q - f * p) / (e * g - f * f), dvec2(p / e, 0.0), dvec2(0.0, q / g)];
            let tries = [1.0, 0.25, 0.02]
                .into_iter()
                .flat_map(|damping| steps.map(|step| step * damping))
                .filter(|step| step.is_finite());
            let mut tries =
                tries.map(|step| (at + step).clamp(DVec2::ZERO, DVec2::ONE)).map(|next| (next, self.at(next)));
            match (gap > enough).then(|| tries.find(|(_, [x, ..])| x.distance(target) < 0.9999 * gap)).flatten() {
                Some(better) => (at, here) = better,
                None => break,
            }
        }
        here[0].distance(target)
    }

    /// The greatest distance found from the shape to the triangles or the other way. It looks at no more than
    /// about 12 rows and columns of cells, and gives up once it is over `limit`.
    pub fn deviation(&self, [rows, columns]: [u32; 2], limit: f64) -> f64 {
        let size = dvec2(rows.into(), columns.into()).recip();
        let vertex = |i: u32, j: u32| self.at(dvec2(i.into(), j.into()) * size);
        let cell =
            |i: u32, j: u32| [vertex(i, j)[0], vertex(i + 1, j)[0], vertex(i, j + 1)[0], vertex(i + 1, j + 1)[0]];
        let gap = |x: DVec3, [a, b, c, d]: [DVec3; 4]| to_triangle(x, [a, b, d]).min(to_triangle(x, [a, d, c]));
        let some = |count: u32| (0..count - 1).step_by(count.div_ceil(11) as usize).chain([count - 1]);
        let mut worst = 0.0f64;
        for (i, j) in some(rows).flat_map(|i| some(columns).map(move |j| (i, j))) {
            let corners @ [a, b, c, d] = cell(i, j);
            for share in (0..25).map(|k| dvec2(f64::from(k / 5), f64::from(k % 5)) / 4.0) {
                let at = (dvec2(i.into(), j.into()) + share) * size;
                let x = self.at(at)[0];
                if gap(x, corners) > worst {
                    let near = |k: u32, count: u32| k.saturating_sub(1)..(k + 2).min(count);
                    let around = near(i, rows).flat_map(|i| near(j, columns).map(move |j| (i, j)));
                    worst = worst.max(around.map(|(i, j)| gap(x, cell(i, j))).fold(f64::INFINITY, f64::min));
                }
                let (low, high) = (share.min_element(), share.max_element());
                let y = a * (1.0 - high) + if share.x > share.y { b } else { c } * (high - low) + d * low;
                if self.distance(y, at, worst) > worst {
                    // The nearest point may be anywhere in the cell, if the weights are far apart.
                    let starts = (0..9)
                        .map(|k| (dvec2(i.into(), j.into()) + dvec2(f64::from(k / 3), f64::from(k % 3)) / 2.0) * size);
                    worst = worst.max(
                        starts.chain([at]).map(|start| self.distance(y, start, worst)).fold(f64::INFINITY, f64::min),
                    );
                }
            }
            if worst * self.size > limit {
                break;
            }
        }
        worst * self.size
    }
}

fn to_triangle(x: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let edges = [(a, b), (b, c), (c, a)];
    let to_edge = |(p, q): (DVec3, DVec3)| {
        x.distance(p.lerp(q, ((x - p).dot(q - p) / (q - p).length_squared().max(1e-300)).clamp(0.0, 1.0)))
    };
    let normal = (b - a).cross(c - a).normalize_or_zero();
    let is_over = edges.iter().all(|&(p, q)| (q - p).cross(x - p).dot(normal) > 0.0);
    edges.map(to_edge).into_iter().fold(if is_over { (x - a).dot(normal).abs() } else { f64::INFINITY }, f64::min)
}
