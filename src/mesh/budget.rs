//! The search for the finest mesh that has no more than so many triangles.

use std::f64::consts::FRAC_PI_2;

use super::Mesh;
use crate::{Error, ErrorKind, Result};

/// The search ends with a mesh that has this share of the budget, or between tolerances that differ by this factor.
const NEAR_ENOUGH: f64 = 0.97;
const NARROW: f64 = 1.01;
/// Halving alone would narrow any range of tolerances so far in ten tries.
const MOST_TRIES: usize = 16;
/// Shares of the diagonal. The default angle is kept only if the budget can be met within the first.
const COARSE: f64 = 1e-2;
const COARSEST: f64 = 1.0;
/// Until a try is too fine, the next is at most so many times finer.
const LONGEST_STEP: f64 = 32.0;

pub(super) struct Search<F> {
    /// From a tolerance and an angle.
    pub mesh: F,
    pub budget: u64,
    pub diagonal: f64,
    /// The least tolerance that is tried.
    pub finest: f64,
}

/// To three digits, so that it can be read and asked for again.
fn round(tolerance: f64) -> f64 {
    format!("{tolerance:.2e}").parse().unwrap_or(tolerance)
}

impl<F: Fn(f64, f64) -> Result<Mesh>> Search<F> {
    /// The angle is doubled until the budget can be met, unless it `is_fixed`.
    pub fn run(&self, mut angle: f64, is_fixed: bool) -> Result<Mesh> {
        loop {
            let is_last = is_fixed || angle >= FRAC_PI_2;
            let coarsest = round((self.diagonal * if is_last { COARSEST } else { COARSE }).max(self.finest));
            match self.attempt(coarsest, angle)? {
                Some(mesh) if mesh.placed_triangles() <= self.budget => return self.refine(mesh, angle),
                coarsest if is_last => {
                    let count = coarsest.map_or("far more".into(), |mesh| mesh.placed_triangles().to_string());
                    let (budget, degrees) = (self.budget, angle.min(FRAC_PI_2).to_degrees());
                    let cause =
                        format!("no mesh fits in {budget} triangles: the coarsest at {degrees:.0}° has {count}");
                    return Err(Error::limit(cause));
                }
                _ => angle = (2.0 * angle).min(FRAC_PI_2),
            }
        }
    }

    /// `None` if it is refused as too large.
    fn attempt(&self, tolerance: f64, angle: f64) -> Result<Option<Mesh>> {
        match (self.mesh)(tolerance, angle) {
            Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
            other => other.map(Some),
        }
    }

    /// A finer mesh that has more faults is no better, and counts as too fine.
    fn refine(&self, mut best: Mesh, angle: f64) -> Result<Mesh> {
        let (budget, mut too_fine) = (self.budget as f64, None::<(f64, f64)>);
        let aim = NEAR_ENOUGH.sqrt() * budget;
        for _ in 0..MOST_TRIES {
            let (fits, count) = (best.tolerance, best.placed_triangles().max(1) as f64);
            let tolerance = round(match too_fine {
                // The triangles of a face that curves both ways go as 1 / tolerance, and others as its root.
                None => (fits / (aim / count).powf(1.5).min(LONGEST_STEP)).max(self.finest),
                Some((fine, many)) => {
                    fits * (fine / fits).powf(((aim / count).ln() / (many / count).ln()).clamp(0.2, 0.8))
                }
            });
            let is_narrow = too_fine.is_some_and(|(fine, _)| fits < NARROW * fine || tolerance <= fine);
            if count >= NEAR_ENOUGH * budget || tolerance >= fits || is_narrow {
                break;
            }
            match self.attempt(tolerance, angle)? {
                Some(own) if own.placed_triangles() > self.budget => {
                    too_fine = Some((tolerance, own.placed_triangles() as f64));
                }
                Some(own) if own.faults.len() <= best.faults.len() => best = own,
                _ => too_fine = Some((tolerance, aim * aim / count)),
            }
        }
        Ok(best)
    }
}
