//! A face's boundary with shorter arcs where a close view would show their error.

use glam::DVec2;

use super::quartic::Quartic;
use super::{Coedge, Loop, Parabola, Rectangle, Region, Station};
use crate::brep::{Face, Jet, Surface};

/// The speeds at three stations stand for those of a whole stretch, with this to spare.
const SAFETY: f64 = 1.25;

pub(crate) struct FinerBoundary {
    /// `None` if the face's own is as good. It has only the arcs: which side is inside is for the face to say.
    region: Option<Region>,
    /// For each coedge of each loop, about how far in space its arcs may be from its trimming curve.
    pub errors: Vec<Vec<f64>>,
}

impl Face {
    /// Each stretch whose arcs may be over `tolerance` off is halved, which leaves about a sixteenth of that.
    pub(crate) fn finer_boundary(&self, tolerance: f64) -> FinerBoundary {
        let (mut loops, mut errors, mut differs) = (Vec::new(), Vec::new(), false);
        for ring in &self.loops {
            let finer = ring.coedges.iter().map(|coedge| coedge.finer(&self.surface, tolerance));
            let (coedges, own): (Vec<_>, _) = finer.unzip();
            differs |= coedges.iter().zip(&ring.coedges).any(|(new, old)| new.errors.len() > old.errors.len());
            loops.push(Loop { coedges, turns: ring.turns });
            errors.push(own);
        }
        let region = self.region.as_ref().filter(|_| differs).map(|old| {
            let extent = [old.origin, old.origin + old.reach()];
            Region::new(&self.surface, &loops, extent, self.gap, self.surface.size)
        });
        FinerBoundary { region, errors }
    }
}

impl Coedge {
    fn finer(&self, surface: &Surface, tolerance: f64) -> (Self, f64) {
        let (mut finer, mut worst) = (Self { stations: vec![self.stations[0]], errors: Vec::new(), ..*self }, 0.0);
        for (run, &error) in self.stations.windows(5).step_by(4).zip(&self.errors) {
            let jets = [0, 2, 4].map(|k| surface.jet(run[k].at));
            let in_space = |error: DVec2| {
                let at = |jet: &Jet| jet.du.length() * error.x + jet.dv.length() * error.y;
                SAFETY * jets.iter().map(at).fold(0.0, f64::max)
            };
            let mut add = |stations: &[Station], error: DVec2| {
                finer.stations.extend(&stations[1..]);
                finer.errors.push(error);
                worst = in_space(error).max(worst);
            };
            if in_space(error) <= tolerance {
                add(run, error);
                continue;
            }
            let Jet { du, dv, .. } = jets[1];
            let quartic = |run: &[Station]| Quartic::through(std::array::from_fn(|k| run[k].at));
            let of_arcs =
                |own: Quartic| own.distance_from_parabolas(|a, b| (du * a.x + dv * a.y).dot(du * b.x + dv * b.y));
            let whole = quartic(run);
            let of_quartic = (error - of_arcs(whole)).max(DVec2::ZERO);
            for first in [0, 2] {
                let between =
                    |k: usize| Station { t: run[k].t.midpoint(run[k + 1].t), at: whole.point(0.5 * k as f64 - 0.75) };
                let half = [run[first], between(first), run[first + 1], between(first + 1), run[first + 2]];
                add(&half, of_quartic + of_arcs(quartic(&half)));
            }
        }
        (finer, worst)
    }
}

impl FinerBoundary {
    /// The whole of each arc that may meet a rectangle. Those that follow each other share their ends exactly.
    pub fn arcs_meeting(&self, face: &Face, rectangle: Rectangle) -> Vec<Parabola> {
        let Some(region) = self.region.as_ref().or(face.region.as_ref()) else { return Vec::new() };
        let (own, mut arcs) = (rectangle.map(|corner| region.on_lattice(corner)), Vec::new());
        region.visit(own, |arc, shift| {
            let placed = || Parabola(arc.curve.0.map(|point| region.origin + (point + shift) * region.unit));
            arcs.extend(arc.within(own, shift).map(|_| placed()));
        });
        arcs
    }
}
