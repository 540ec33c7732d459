//! Where to sample an edge so that its chords are few and even. Each chord is bounded afterwards.

use glam::DVec3;

use super::options::Limits;
use crate::brep::{Path, Segment, fraction_at};
use crate::geometry::cone::angle_between;

/// Heuristics: chords aim at these shares of the tolerance, and of the angle, so that few have to be halved.
const CIRCLE_AIM: f64 = 0.99;
const SPLINE_AIM: f64 = 0.88;
const SPLINE_ANGLE_AIM: f64 = 0.98;
/// The relative noise allowed in a file's digits: within one arc, and in what is derived from several.
const ARC_NOISE: f64 = 1e-6;
const PATH_NOISE: f64 = 1e-4;
/// An arc that turns less, in radians, has a radius that is mostly rounding.
const LEAST_TURN: f64 = 1e-9;
/// Heuristic: a spline's curvature is measured in about this many steps, or more if it has many segments.
const STEPS: usize = 24;
/// Heuristic: a joint that turns by this share of the angle is a kink, and gets a sample of its own.
const KINK: f64 = 0.5;
/// Heuristic: a kink within this share of the sharp length of another, or of an end, is a hook that an exporter left.
const HOOK: f64 = 0.1;

/// A short piece of a path.
pub(super) struct Step {
    /// The position of its end.
    to: f64,
    length: f64,
    turn: f64,
    ends_at_kink: bool,
}

/// What the samples of a path follow from. A circle has the angle of each segment.
pub(super) enum Spacing {
    Line,
    Circle { radius: f64, angles: Vec<f64> },
    Spline { steps: Vec<Step>, size: f64 },
}

/// The radius and the angle of a segment that is a circular arc.
fn arc(segment: &Segment) -> Option<(f64, f64)> {
    let &[a, b, c] = &segment.controls[..] else { return None };
    let (out, back) = ((b - a).truncate(), (c - b).truncate());
    let (leg, turn) = (out.length(), angle_between(out, back));
    // An arc has equal legs, and its middle weight is the cosine of half its angle.
    let misses = [back.length() / leg - 1.0, b.w / a.w - (0.5 * turn).cos()];
    (a.w == c.w && misses.iter().all(|miss| miss.abs() < ARC_NOISE) && turn > LEAST_TURN)
        .then(|| (leg / (0.5 * turn).tan(), turn))
}

fn circle(path: &Path) -> Option<Spacing> {
    let radius = arc(path.0.first()?)?.0;
    let same = |segment| arc(segment).filter(|(own, _)| (own / radius - 1.0).abs() < PATH_NOISE).map(|(_, turn)| turn);
    let is_smooth = |two: &[Segment]| angle_between(two[0].end_tangents()[1], two[1].end_tangents()[0]) < PATH_NOISE;
    let angles = path.0.iter().map(same).collect::<Option<_>>()?;
    path.0.windows(2).all(is_smooth).then_some(Spacing::Circle { radius, angles })
}

fn steps(path: &Path, limits: &Limits) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    let mut heading = DVec3::ZERO;
    for (index, segment) in path.0.iter().enumerate() {
        let [leaving, arriving] = segment.end_tangents();
        let mut turn = angle_between(heading, leaving);
        if let Some(last) = steps.last_mut().filter(|_| turn > KINK * limits.angle) {
            (last.ends_at_kink, turn) = (true, 0.0);
        }
        let count = if segment.degree() == 1 { 1 } else { (STEPS / path.0.len()).max(segment.degree() + 1) };
        let (mut from, mut before) = (segment.start(), leaving);
        for k in 1..=count {
            let t = k as f64 / count as f64;
            let point = segment.point(t);
            let (length, joint) = (point.distance(from), angle_between(before, point - from));
            // On a circle, the turn between two chords belongs to them as their lengths do.
            let earlier = steps.last_mut().filter(|_| k > 1 && joint > 0.0).map_or(0.0, |last| {
                let share = joint * last.length / (last.length + length);
                last.turn += share;
                share
            });
            (before, from) = (point - from, point);
            turn += joint - earlier + if k == count { angle_between(before, arriving) } else { 0.0 };
            steps.push(Step { to: index as f64 + t, length, turn: std::mem::take(&mut turn), ends_at_kink: false });
        }
        heading = if arriving == DVec3::ZERO { heading } else { arriving };
    }
    steps
}

impl Step {
    fn chords(&self, limits: &Limits, size: f64) -> f64 {
        let by_angle = (self.turn / (SPLINE_ANGLE_AIM * limits.angle)).min(self.length / limits.sharp_length(size));
        // Each of n chords of an arc has a height of length × turn / 8n².
        (self.turn * self.length / (8.0 * SPLINE_AIM * limits.tolerance)).sqrt().max(by_angle)
    }
}

fn whole_chords(count: f64) -> f64 {
    (count * (1.0 - PATH_NOISE)).ceil().max(1.0)
}

impl Spacing {
    pub fn new(path: &Path, limits: &Limits) -> Self {
        match &path.0[..] {
            [segment] if segment.degree() == 1 => Self::Line,
            _ => circle(path).unwrap_or_else(|| Self::Spline { steps: steps(path, limits), size: path.size() }),
        }
    }

    pub fn is_line_or_circle(&self) -> bool {
        !matches!(self, Self::Spline { .. })
    }

    /// About how many chords it takes.
    pub fn chords(&self, limits: &Limits) -> f64 {
        whole_chords(match self {
            Self::Line => 1.0,
            Self::Circle { radius, angles } => {
                // A chord that spans θ has a height of 2r sin²(θ/4).
                let widest = 4.0 * (0.5 * CIRCLE_AIM * limits.tolerance / radius).sqrt().min(1.0).asin();
                angles.iter().sum::<f64>() / widest.min(limits.angle)
            }
            Self::Spline { steps, size } => steps.iter().map(|step| step.chords(limits, *size)).sum(),
        })
    }

    /// The rising positions of the samples between the path's ends.
    pub fn positions(&self, limits: &Limits) -> Vec<f64> {
        match self {
            Self::Line => Vec::new(),
            Self::Circle { angles, .. } => at_equal_angles(angles, self.chords(limits)),
            Self::Spline { steps, size } => by_curvature(steps, limits, *size),
        }
    }
}

fn at_equal_angles(angles: &[f64], count: f64) -> Vec<f64> {
    let (step, mut index, mut passed) = (angles.iter().sum::<f64>() / count, 0, 0.0);
    let position = |reached: f64| {
        while index + 1 < angles.len() && passed + angles[index] <= reached {
            (passed, index) = (passed + angles[index], index + 1);
        }
        index as f64 + fraction_at([0.0, angles[index]], reached - passed)
    };
    (1..count as usize).map(|k| k as f64 * step).map(position).collect()
}

/// Equidistributes the chords that the steps need, over each run from one kink to the next.
fn by_curvature(steps: &[Step], limits: &Limits, size: f64) -> Vec<f64> {
    let (mut positions, mut from, hook) = (Vec::new(), 0.0, HOOK * limits.sharp_length(size));
    let (mut since, mut ahead) = (0.0, steps.iter().map(|step| step.length).sum::<f64>());
    let ends_run = |step: &Step| {
        (since, ahead) = (since + step.length, ahead - step.length);
        let ends = step.ends_at_kink && since.min(ahead) > hook;
        since = if ends { 0.0 } else { since };
        ends
    };
    for run in steps.split_inclusive(ends_run) {
        let total: f64 = run.iter().map(|step| step.chords(limits, size)).sum();
        let (count, mut passed, mut next) = (whole_chords(total), 0.0, 1.0);
        for step in run {
            let own = step.chords(limits, size) * count / total;
            while next < count && next <= passed + own {
                positions.push(from + (step.to - from) * (next - passed) / own);
                next += 1.0;
            }
            (passed, from) = (passed + own, step.to);
        }
        positions.push(from);
    }
    positions.pop();
    positions
}
