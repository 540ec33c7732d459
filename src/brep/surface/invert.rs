//! From a point in space to the parameters of the nearest point of a surface.

use glam::{DVec2, DVec3};

use super::{Jet, Surface, patch_jet};

/// A point this near, as a share of the surface's size, has been found.
const FOUND: f64 = 1e-11;

/// The most patches that one search looks into, and the most points that it starts from in each.
const MOST_PATCHES: usize = 24;
const STARTS: usize = 3;

impl Surface {
    /// The nearest point that can be reached by going downhill from `seed`, within half a period of it.
    pub fn descend(&self, target: DVec3, seed: DVec2) -> (DVec2, Jet) {
        if let Some(form) = &self.analytic {
            let (middle, mut at) = (self.middle(), form.invert(target, form.radius(self.middle().y).signum()));
            for k in (0..2).filter(|&k| self.angles[k]) {
                let near = if self.periods[k].is_some() { seed[k] } else { middle[k] };
                at[k] -= std::f64::consts::TAU * ((at[k] - near) / std::f64::consts::TAU).round();
            }
            for pole in &self.poles {
                at.y = if pole.is_high { at.y.min(pole.value) } else { at.y.max(pole.value) };
            }
            return (at, form.jet(at));
        }
        let ([first, last], is_periodic) = (self.domain_corners(), self.periods.map(|period| period.is_some()).into());
        let low = DVec2::select(is_periodic, DVec2::NEG_INFINITY, first);
        let (high, longest) = (DVec2::select(is_periodic, DVec2::INFINITY, last), 0.25 * (last - first));
        let mut at = seed.max(low).min(high);
        let mut jet = self.jet(at);
        'steps: for _ in 0..40 {
            let (miss, distance) = (target - jet.point, target.distance(jet.point));
            let is_blocked = |k: usize, step: f64| (step < 0.0 && at[k] <= low[k]) || (step > 0.0 && at[k] >= high[k]);
            let mut step = newton_step(&jet, miss, is_blocked).max(-longest).min(longest);
            // Off the surface, a step far shorter than the distance changes nothing that can be measured.
            if (jet.du * step.x + jet.dv * step.y).length() <= FOUND * self.size + 1e-5 * distance {
                break;
            }
            for _ in 0..8 {
                let next = (at + step).max(low).min(high);
                let there = self.jet(next);
                if target.distance(there.point) < distance {
                    (at, jet) = (next, there);
                    continue 'steps;
                }
                step *= 0.4;
            }
            break;
        }
        (self.unrolled(at, seed), jet)
    }

    /// A point anywhere on the surface that is less than half as far from `target` as `distance`.
    pub fn search(&self, target: DVec3, mut distance: f64) -> Option<(DVec2, Jet)> {
        if self.analytic.is_some() || !target.length_squared().is_finite() {
            return None;
        }
        let mut best = None;
        for (at_least, patch) in self.tree.lowest(MOST_PATCHES, 0.5 * distance, |bounds| bounds.distance_to(target)) {
            if at_least >= 0.5 * distance {
                break;
            }
            for seed in self.starts(patch, target) {
                let found = self.descend(target, seed);
                if target.distance(found.1.point) < 0.5 * distance {
                    (distance, best) = (target.distance(found.1.point), Some(found));
                }
                if distance <= 1e3 * FOUND * self.size {
                    return best;
                }
            }
        }
        best
    }

    /// The nearest point of the whole surface, or on a spline one that may be twice as far.
    pub fn invert(&self, target: DVec3) -> (DVec2, Jet) {
        self.search(target, f64::INFINITY).unwrap_or_else(|| self.descend(target, self.middle()))
    }

    /// The parameters of a point that is on the surface. It is quicker than `invert` where the way there is downhill.
    pub fn foot_of_own(&self, point: DVec3) -> DVec2 {
        let (at, jet) = self.descend(point, self.middle());
        let miss = Some(point.distance(jet.point)).filter(|&miss| miss > 1e3 * FOUND * self.size);
        miss.and_then(|miss| self.search(point, miss)).map_or(at, |(at, _)| at)
    }

    /// The samples inside patch number `index` that are nearest to `target`.
    fn starts(&self, index: usize, target: DVec3) -> impl Iterator<Item = DVec2> {
        let (patch, along_v) = (&self.patches[index], self.breaks[1].len() - 1);
        let [m, n] = patch.degrees().map(|degree| (degree + 1).min(10));
        let sample = |k: usize| {
            let at = DVec2::new(((k / n) as f64 + 0.5) / m as f64, ((k % n) as f64 + 0.5) / n as f64);
            (patch_jet(patch, at).point.distance_squared(target), at)
        };
        let mut samples: Vec<_> = (0..m * n).map(sample).collect();
        samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let ([u0, u1], [v0, v1]) = (self.cell(0, index / along_v), self.cell(1, index % along_v));
        samples.into_iter().take(STARTS).map(move |(_, at)| DVec2::new(u0, v0) + at * DVec2::new(u1 - u0, v1 - v0))
    }
}

/// The Gauss–Newton step, which slides along a border that blocks it.
fn newton_step(jet: &Jet, miss: DVec3, is_blocked: impl Fn(usize, f64) -> bool) -> DVec2 {
    let (squares, mixed) = (DVec2::new(jet.du.length_squared(), jet.dv.length_squared()), jet.du.dot(jet.dv));
    let slope = DVec2::new(jet.du.dot(miss), jet.dv.dot(miss));
    let determinant = squares.x * squares.y - mixed * mixed;
    if determinant > 1e-14 * squares.x * squares.y {
        let step =
            DVec2::new(squares.y * slope.x - mixed * slope.y, squares.x * slope.y - mixed * slope.x) / determinant;
        if !is_blocked(0, step.x) && !is_blocked(1, step.y) {
            return step;
        }
    }
    let alone = |k: usize| Some(slope[k] / squares[k]).filter(|&step| step.is_finite() && !is_blocked(k, step));
    let [u, v] = [0, 1].map(|k| alone(k).unwrap_or(0.0));
    if u * slope.x > v * slope.y { DVec2::new(u, 0.0) } else { DVec2::new(0.0, v) }
}
