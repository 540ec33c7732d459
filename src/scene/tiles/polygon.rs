//! The convex polygon that holds a face's share of a tile, in the tile's σ from −1 to 1.

use std::borrow::Cow;

use glam::DVec2;

use crate::brep::{Face, Trim};
use crate::scene::chart::Chart;

/// With more arcs than this a polygon is taken to be hollow, since finding out would cost more than halving its tile.
const MOST_ARCS: usize = 24;

/// A cut that is this far from a straight arc, in σ, has all of it on one side, and next to nothing else.
const BESIDE: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(in crate::scene) struct Corner {
    pub at: DVec2,
    /// A point of the face near it: itself, unless it is the middle control point of an arc.
    pub foothold: DVec2,
    /// How far the true boundary may be from that.
    error: DVec2,
}

const fn corner(x: f64, y: f64) -> Corner {
    Corner { at: DVec2::new(x, y), foothold: DVec2::new(x, y), error: DVec2::ZERO }
}

static SQUARE: [Corner; 4] = [corner(-1.0, -1.0), corner(1.0, -1.0), corner(1.0, 1.0), corner(-1.0, 1.0)];

#[derive(Clone, Debug)]
pub(in crate::scene) struct Polygon {
    /// Anticlockwise, and not empty.
    pub corners: Cow<'static, [Corner]>,
    /// How far the true boundary may be from its arcs.
    pub error: DVec2,
    /// How far the arcs may be beyond the polygon, where a chart bends them.
    pub blur: DVec2,
    /// About how far a point of it may be from the face, as a length.
    pub hollow: f64,
    /// If it is hollow and its arcs are straight: just beside the corner that is deepest in it, on the side of the middle.
    pub notch: Option<DVec2>,
}

impl Polygon {
    pub const WHOLE: Self =
        Self { corners: Cow::Borrowed(&SQUARE), error: DVec2::ZERO, blur: DVec2::ZERO, hollow: 0.0, notch: None };

    /// Whether the face's boundary may run through its tile.
    pub fn is_cut(&self) -> bool {
        matches!(self.corners, Cow::Owned(_))
    }

    /// That of the tile with this chart, if it holds any of the face. A step of 1 in σ is about `lengths` long.
    pub fn new(face: &Face, chart: &Chart, lengths: DVec2) -> Option<Self> {
        let Some(region) = &face.region else { return Some(Self::WHOLE) };
        let (window, sigma) = (chart.window([DVec2::ZERO, DVec2::ONE]), |at| 2.0 * chart.share(at) - 1.0);
        // A chart's x = tan(θ / 2) has x″ / x′ = x. So it leaves its chord by at most x Δθ / 8 of its range, times the
        // ratio of its slopes, and both an arc and its control points may.
        let steepest = chart.start.abs().max((chart.start + chart.step).abs());
        let (widths, ratio) = (window[1] - window[0], 1.0 + steepest * steepest);
        let blur = DVec2::select(chart.is_angle.into(), 0.5 * steepest * widths * ratio, DVec2::ZERO);
        let (stretch, mut points) =
            (2.0 / widths * DVec2::select(chart.is_angle.into(), ratio, DVec2::ONE), Vec::new());
        region.arcs_in(window, |[start, control, end], error| {
            let middle = start.midpoint(end).midpoint(control);
            let [start, control, middle, end] =
                [start, control, middle, end].map(|at| sigma(at).clamp(-DVec2::ONE, DVec2::ONE));
            let error = (error * stretch).min(DVec2::splat(2.0));
            points.extend([(start, start), (control, middle), (end, end)].map(|(at, foothold)| Corner {
                at,
                foothold,
                error,
            }));
        });
        if points.is_empty() {
            return (face.side([window[0].midpoint(window[1]); 2]) != Trim::Outside).then_some(Self::WHOLE);
        }
        let (on_arcs, error) = (points.len(), points.iter().fold(DVec2::ZERO, |most, own| most.max(own.error)));
        points
            .extend(SQUARE.iter().filter(|own| face.side([chart.parameters(0.5 + 0.5 * own.at); 2]) != Trim::Outside));
        let feet: Vec<_> = points[..on_arcs.min(3 * MOST_ARCS)].iter().map(|own| own.foothold).collect();
        let corners = hull(points);
        let sides = corners.iter().zip(corners.iter().cycle().skip(1)).filter(|_| on_arcs <= 3 * MOST_ARCS);
        let sides: Vec<_> =
            sides.filter_map(|(a, b)| Some((a.at, ((b.at - a.at) * lengths).try_normalize()?))).collect();
        let depth =
            |foot: DVec2| sides.iter().map(|(start, way)| way.perp_dot((foot - start) * lengths)).reduce(f64::min);
        let deepest = feet.iter().filter_map(|&foot| Some((depth(foot)?, foot))).max_by(|a, b| a.0.total_cmp(&b.0));
        let hollow =
            deepest.map_or(if on_arcs > 3 * MOST_ARCS { lengths.min_element() } else { 0.0 }, |own| own.0.max(0.0));
        let is_straight = |arc: &[DVec2]| arc[0].midpoint(arc[2]).abs_diff_eq(arc[1], BESIDE);
        let notch = deepest.filter(|_| hollow > BESIDE * lengths.min_element() && feet.chunks(3).all(is_straight));
        let notch = notch.map(|(_, at)| at - (BESIDE + 2.0 * error).min(DVec2::splat(0.5)).copysign(at));
        Some(Self { corners: corners.into(), error, blur, hollow, notch })
    }

    /// Its corners, for [`clip`].
    pub fn places(&self) -> Vec<DVec2> {
        self.corners.iter().map(|own| own.at).collect()
    }

    /// The corner at which `slope`·σ is greatest.
    #[inline]
    pub fn furthest(&self, slope: DVec2) -> Corner {
        let higher = |best: (f64, usize), (k, own): (usize, &Corner)| {
            if own.at.dot(slope) > best.0 { (own.at.dot(slope), k) } else { best }
        };
        self.corners[self.corners.iter().enumerate().fold((f64::NEG_INFINITY, 0), higher).1]
    }

    /// A bound on `slope`·σ over the face's share, and a point of that share, to within the boundary's error, which
    /// comes near it.
    #[inline]
    pub fn highest(&self, slope: DVec2) -> (f64, DVec2) {
        if !self.is_cut() {
            return (slope.abs().element_sum(), slope.signum());
        }
        let Corner { at, foothold, error } = self.furthest(slope);
        let bound = (at.dot(slope) + slope.abs().dot(self.error + self.blur)).min(slope.abs().element_sum());
        (bound, (foothold + error.copysign(slope)).clamp(-DVec2::ONE, DVec2::ONE))
    }
}

/// The convex hull, by Andrew's monotone chain.
fn hull(mut points: Vec<Corner>) -> Vec<Corner> {
    points.sort_unstable_by(|a, b| a.at.x.total_cmp(&b.at.x).then(a.at.y.total_cmp(&b.at.y)));
    let mut chain = Vec::<Corner>::new();
    for _ in 0..2 {
        let start = chain.len();
        for point in &points {
            while let [.., a, b] = chain[start..]
                && (b.at - a.at).perp_dot(point.at - a.at) <= 0.0
            {
                chain.pop();
            }
            chain.push(*point);
        }
        chain.pop();
        points.reverse();
    }
    chain
}

/// The mean of a polygon's corners, if it has any.
pub(in crate::scene) fn middle(polygon: &[DVec2]) -> Option<DVec2> {
    (!polygon.is_empty()).then(|| polygon.iter().sum::<DVec2>() / polygon.len() as f64)
}

/// Cuts a convex polygon down to where `slope`·σ is at most `limit`.
pub(in crate::scene) fn clip(polygon: &mut Vec<DVec2>, slope: DVec2, limit: f64) {
    let (count, excess) = (polygon.len(), |at: DVec2| slope.dot(at) - limit);
    if polygon.iter().any(|&at| excess(at) > 0.0) {
        for k in 0..count {
            let (a, b) = (polygon[k], polygon[(k + 1) % count]);
            polygon.extend((excess(a) <= 0.0).then_some(a));
            polygon.extend(
                ((excess(a) <= 0.0) != (excess(b) <= 0.0)).then(|| a.lerp(b, excess(a) / (excess(a) - excess(b)))),
            );
        }
        polygon.drain(..count);
    }
}
