//! The curve in space that goes with a curve in a surface's parameters.

use glam::{DMat4, DVec2, DVec3, DVec4};

use crate::bernstein::basis;
use crate::brep::{Path, Segment};
use crate::geometry::Aabb;

/// How near the curve in space comes at the points that are tested, as a share of its size.
const TOLERANCE: f64 = 1e-6;

const MOST_BISECTIONS: usize = 18;
const MOST_PARTS_A_SEGMENT: usize = 1024;

/// Lines and quintics that follow `surface` along `trim`, and `trim` cut at the same places, so that positions on the
/// two agree. A straight trim is first cut at the `breaks` between the surface's patches.
pub fn lift(trim: &Path, breaks: [&[f64]; 2], surface: &dyn Fn(DVec2) -> DVec3) -> [Path; 2] {
    let samples = trim.0.iter().flat_map(|segment| [0.0, 0.3, 0.6, 1.0].map(|t| surface(segment.point(t).truncate())));
    let reach = trim.ends().map_or(0.0, |[start, _]| surface(start.truncate()).length());
    // The inner Bernstein polynomials of degree 5, at the inner fifths.
    let (mut values, fifths) = ([DVec4::ZERO; 6], DVec4::new(0.2, 0.4, 0.6, 0.8));
    basis(&mut values, fifths, 1.0 - fifths, DVec4::ONE);
    let [_, a, b, c, d, _] = values;
    let mut lifter = Lifter {
        surface,
        tolerance: TOLERANCE * Aabb::of_points(samples).diagonal() + 1e-13 * reach,
        interpolation: DMat4::from_cols(a, b, c, d).inverse(),
        parts_left: 0,
        paths: Default::default(),
    };
    for segment in &trim.0 {
        lifter.parts_left = MOST_PARTS_A_SEGMENT;
        for range in cuts(segment, breaks).windows(2) {
            lifter.add(segment.part(range[0], range[1]), MOST_BISECTIONS);
        }
    }
    lifter.paths
}

fn cuts(segment: &Segment, breaks: [&[f64]; 2]) -> Vec<f64> {
    let mut cuts = vec![0.0, 1.0];
    if segment.degree() == 1 {
        for (k, breaks) in breaks.into_iter().enumerate() {
            let (start, end) = (segment.start()[k], segment.end()[k]);
            let first = breaks.partition_point(|&value| value <= start.min(end));
            let crossed = breaks[first..].iter().take_while(|&&value| value < start.max(end));
            cuts.extend(
                crossed.map(|value| (value - start) / (end - start)).filter(|t| (1e-6..1.0 - 1e-6).contains(t)),
            );
        }
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|later, earlier| *later - *earlier < 1e-7);
    }
    cuts
}

struct Lifter<'a> {
    surface: &'a dyn Fn(DVec2) -> DVec3,
    tolerance: f64,
    /// From values at the inner fifths to the inner control points of a quintic whose ends are 0.
    interpolation: DMat4,
    parts_left: usize,
    paths: [Path; 2],
}

impl Lifter<'_> {
    fn add(&mut self, trim: Segment, bisections: usize) {
        let point = |t: f64| (self.surface)(trim.point(t).truncate());
        let (start, end) = (point(0.0), point(1.0));
        let bulges = [0.2, 0.4, 0.6, 0.8].map(|t| point(t) - start.lerp(end, t));
        let mut curve = Segment::line([start, end], trim.range);
        if bulges.iter().any(|bulge| bulge.length() > 1e-3 * self.tolerance) {
            curve = curve.elevated(5);
            for k in 0..3 {
                let inner = self.interpolation * DVec4::from(bulges.map(|bulge| bulge[k]));
                (0..4).for_each(|i| curve.controls[i + 1][k] += inner[i]);
            }
        }
        let misses = |&t: &f64| curve.point(t).distance(point(t)) > self.tolerance;
        if bisections > 0 && self.parts_left > 0 && [0.07, 0.5, 0.93].iter().any(misses) {
            self.parts_left -= 1;
            self.add(trim.part(0.0, 0.5), bisections - 1);
            self.add(trim.part(0.5, 1.0), bisections - 1);
        } else {
            self.paths[0].0.push(curve);
            self.paths[1].0.push(trim);
        }
    }
}
