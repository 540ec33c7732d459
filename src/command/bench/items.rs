//! The items of a workload, in the form in which a caller would best give them.

use std::hint::black_box;
use std::time::Duration;

use crate::{Analysis, Bezier, Engine, FlatBatch, Request};
use glam::DVec4;

use super::limits::best_of_three;

pub struct Workload {
    beziers: Vec<Bezier>,
    /// The points and weights of them all.
    points: Vec<DVec4>,
    /// If they are patches of one degree, which then go in as a flat batch.
    degrees: Option<[usize; 2]>,
}

impl Workload {
    pub fn new(beziers: Vec<Bezier>) -> Self {
        let controls = beziers.iter().flat_map(|bezier| bezier.points().zip(bezier.weights()));
        let points = controls.map(|(point, weight)| point.extend(weight)).collect();
        let degrees = beziers.first().filter(|first| !first.is_curve()).map(Bezier::degrees);
        Self {
            degrees: degrees.filter(|&degrees| beziers.iter().all(|bezier| bezier.degrees() == degrees)),
            points,
            beziers,
        }
    }

    pub fn beziers(&self) -> &[Bezier] {
        &self.beziers
    }

    /// Analyses the first `count`.
    pub fn analyze(&self, engine: &Engine, count: usize, request: Request) -> crate::Result<Analysis> {
        match self.degrees {
            Some(degrees @ [m, n]) => {
                engine.analyze_flat(FlatBatch::patches(degrees, &self.points[..count * (m + 1) * (n + 1)])?, request)
            }
            None => engine.analyze(&self.beziers[..count], request),
        }
    }

    /// How long one thread takes to copy the points, into memory that it has touched before.
    pub fn copying(&self) -> Duration {
        let mut copy = self.points.clone();
        Duration::from_secs_f64(best_of_three(|| black_box(&mut copy).copy_from_slice(black_box(&self.points))))
    }
}
