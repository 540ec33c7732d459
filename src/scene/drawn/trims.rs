//! A face's boundary within one cell, as grids whose squares are inside, outside, or have a short list of arcs.
//!
//! A point's side is the parity of the arcs above it. Those that do not meet its square add a step at each end that is
//! above the square, and these cancel in pairs, but for the ends that they share with the listed arcs. So each listed arc
//! brings its own steps, and the rest is one bit for the square. All is decided on the very f32s that the shader reads.

use glam::{DVec2, Vec2};

use crate::brep::{Face, FinerBoundary, Parabola, Trim};
use crate::scene::chart::{Chart, Window};

/// A point is looked up this far inside its cell, so that a boundary along the cell's border costs nothing. The shaders'
/// is the same.
const RIM: f64 = 1.0 / (1 << 22) as f64;

/// An arc is listed if it comes this near a square, since one too many does no harm.
const ROUNDING: f64 = 1e-12;

/// A square with more arcs gets a grid of its own, down to so many levels.
const MOST_ARCS: usize = 4;
const LEVELS: usize = 3;

/// A grid has 2 to one of these powers of squares each way. The first has more, since most of a face should need no arc.
const FIRST_POWERS: [u32; 2] = [3, 5];
const LATER_POWERS: [u32; 2] = [1, 4];

/// So many points are tried for one whose side is certain, by this share of the cell.
const TRIES: u8 = 64;
const CLEAR: f64 = 1e-5;

/// In the two lowest bits of a square's word, where 0 is outside and 1 inside.
const LIST: u32 = 2;
const GRID: u32 = 3;

/// Its places count from its own start, so it can be put anywhere.
#[derive(Default)]
pub(super) struct Trims {
    /// The word of the whole cell.
    pub root: u32,
    /// The grids and the lists.
    pub words: Vec<u32>,
    /// Each arc's start and its control point. Its end is the start of the next.
    pub points: Vec<[Vec2; 2]>,
}

impl Trims {
    /// `None` if the cell with this linear `chart` has none of the face.
    pub fn new(face: &Face, boundary: &FinerBoundary, chart: &Chart) -> Option<Self> {
        let (mut trims, mut arcs) = (Self::default(), Vec::new());
        for arc in boundary.arcs_meeting(face, chart.window([DVec2::ZERO, DVec2::ONE])) {
            let [start, control, end] = arc.0.map(|at| chart.share(at).as_vec2());
            if trims.points.last().is_some_and(|last| last[0] == start) {
                trims.points.pop();
            }
            arcs.push(Listed {
                curve: Parabola([start, control, end].map(|at| at.as_dvec2())),
                place: trims.points.len(),
            });
            trims.points.extend([[start, control], [end, end]]);
        }
        let tries = (1..=TRIES).map(|k| (f64::from(k) * DVec2::new(0.754_877_666, 0.569_840_291)).fract());
        let sides = tries.map(|at| (at, face.side(chart.window([at - CLEAR, at + CLEAR]))));
        // A cell that is nowhere clear of the boundary is no wider than its error, and is drawn whole.
        let Some((at, side)) = { sides }.find(|(_, side)| *side != Trim::Cut) else { return Some(Self::default()) };
        // An arc that was left out is beyond the cell, but its ends may have been rounded onto the border.
        let is_inside = (side == Trim::Inside) ^ parity(&arcs, 1.0 - RIM, at);
        let whole = [DVec2::ZERO, DVec2::ONE];
        trims.root = trims.square(whole, (&arcs, 1.0 - RIM, is_inside), &arcs, 0);
        (trims.root > 0).then(|| if trims.root == 1 { Self::default() } else { trims })
    }

    /// The word of a square, from what is known of one that holds it, and the arcs of that which may meet it.
    fn square(
        &mut self,
        [low, high]: Window,
        (outer, top, bit): (&[Listed], f64, bool),
        near: &[Listed],
        level: usize,
    ) -> u32 {
        let (middle, [from, to]) =
            (low.midpoint(high), [low, high].map(|own| own.clamp(DVec2::splat(RIM), DVec2::splat(1.0 - RIM))));
        let arcs: Vec<_> = near
            .iter()
            .copied()
            .filter(|arc| arc.curve.range_within(from - ROUNDING, to + ROUNDING).is_some())
            .collect();
        let bit = bit ^ parity(outer, top, middle) ^ parity(&arcs, to.y, middle);
        let first = self.words.len();
        if arcs.is_empty() {
            return u32::from(bit);
        } else if level > 0 && arcs.len() <= MOST_ARCS || level == LEVELS {
            let entry = |arc: &Listed| {
                let [start, _, end] = arc.curve.0.map(|at| u32::from(at.y > to.y));
                (arc.place as u32) << 2 | end << 1 | start
            };
            self.words.push((arcs.len() as u32) << 1 | u32::from(bit));
            self.words.extend(arcs.iter().map(entry));
            return (first as u32) << 5 | LIST;
        }
        let [least, most] = if level == 0 { FIRST_POWERS } else { LATER_POWERS };
        let power = (arcs.len().ilog2() / 2 + 1).clamp(least, most);
        let (count, step) = (1 << power, (high - low) / f64::from(1 << power));
        self.words.resize(first + count * count, 0);
        for column in 0..count {
            let left = low.x + column as f64 * step.x;
            let is_near = |arc: &Listed| {
                let [start, _, end] = arc.curve.0;
                start.x.max(end.x) >= left && start.x.min(end.x) <= left + step.x
            };
            let near: Vec<_> = arcs.iter().copied().filter(is_near).collect();
            for row in 0..count {
                let corner = DVec2::new(left, low.y + row as f64 * step.y);
                self.words[first + column * count + row] =
                    self.square([corner, corner + step], (&arcs, to.y, bit), &near, level + 1);
            }
        }
        (first as u32) << 5 | power << 2 | GRID
    }
}

#[derive(Clone, Copy)]
struct Listed {
    curve: Parabola,
    place: usize,
}

/// What some arcs add to the side of a point in a square whose upper border is at `top`. The twin of the shader's loop.
fn parity(arcs: &[Listed], top: f64, at: DVec2) -> bool {
    arcs.iter().fold(false, |is_odd, Listed { curve, .. }| {
        let [start, _, end] = curve.0;
        let [after_start, after_end] = [start.x <= at.x, end.x <= at.x];
        let is_under = after_start != after_end && at.y < curve.point(curve.solve(0, at.x)).y;
        is_odd ^ is_under ^ (after_start && start.y > top) ^ (after_end && end.y > top)
    })
}
