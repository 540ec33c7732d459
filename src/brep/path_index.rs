//! Finding points on a path, in a time that does not grow with its length.

use glam::DVec3;

use super::{Path, Segment};
use crate::geometry::{Aabb, BoxTree};

/// The tree of a path's segments. Its methods must be given that path.
#[derive(Clone, Debug)]
pub struct PathIndex(pub(super) BoxTree);

impl PathIndex {
    pub fn new(path: &Path) -> Self {
        Self(BoxTree::new(path.0.iter().map(|segment| Aabb::of_points(segment.points()))))
    }

    /// The position of the point nearest to a `target` that is close to the path, and its distance.
    pub fn project(&self, path: &Path, target: DVec3) -> (f64, f64) {
        self.search(path, target, |segment| segment.project(target))
    }

    /// The least that `nearest` finds on any segment.
    pub fn search(&self, path: &Path, target: DVec3, mut nearest: impl FnMut(&Segment) -> (f64, f64)) -> (f64, f64) {
        let (mut position, mut best) = (0.0, (f64::INFINITY, 0));
        let bound = |bounds: &Aabb| bounds.distance_to(target);
        self.0.search(best, bound, |(_, index)| {
            let (t, distance) = nearest(&path.0[index]);
            if (distance, index) < best {
                (position, best) = (index as f64 + t, (distance, index));
            }
            best
        });
        (position, best.0)
    }
}
