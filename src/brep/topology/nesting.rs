//! Which closed shells are cavities in others, where the file does not say.

use glam::DVec3;

use super::ray::{DIRECTIONS, Ray};
use crate::brep::{Body, Solid};
use crate::geometry::{Aabb, BoxTree};

/// The most shells round one that are looked at, and the most of those that it is tested against, the smallest first.
const MOST_AROUND: usize = 64;
const MOST_CANDIDATES: usize = 8;

/// How many points of a shell must all be inside another. Parts that overlap are not cavities.
const WITNESSES: usize = 6;

impl Body {
    /// Makes solids of `shells`, which face outward. One that is directly within a solid's outer shell is its cavity.
    pub(super) fn nest(&mut self, shells: &[usize]) {
        let mut shells = shells.to_vec();
        let volume = |shell: &usize| self.shells[*shell].volume.unwrap_or(0.0);
        shells.sort_by(|a, b| volume(b).total_cmp(&volume(a)));
        let tree = BoxTree::new(shells.iter().map(|&shell| self.cover_box(shell)));
        // For each shell so far, the solid that it is the outer shell of.
        let mut solids: Vec<Option<usize>> = Vec::new();
        for (place, &shell) in shells.iter().enumerate() {
            let around = tree.first_overlapping(&Aabb::of_points([self.shell_center(shell)]), MOST_AROUND);
            let larger: Vec<_> = around.filter(|&other| other < place).collect();
            let parent = larger.into_iter().rev().take(MOST_CANDIDATES).find(|&other| self.holds(shells[other], shell));
            if let Some(solid) = parent.and_then(|parent| solids[parent]) {
                self.turn_round(shell);
                self.solids[solid].shells.push(shell);
                solids.push(None);
            } else {
                solids.push(Some(self.solids.len()));
                self.solids.push(Solid { entity: None, shells: vec![shell] });
            }
        }
    }

    /// Tests the points of the inner shell's edges that are farthest each way along each axis.
    fn holds(&self, outer: usize, inner: usize) -> bool {
        let coedges = self.shells[inner].faces.iter().flat_map(|&face| self.faces[face].coedges());
        let points: Vec<_> =
            coedges.flat_map(|coedge| [0.1, 0.5, 0.9].map(|share| self.edges[coedge.edge].point(share))).collect();
        let bounds = Aabb::of_points(points.iter().copied());
        (0..WITNESSES).all(|k| {
            let direction = DVec3::AXES[k / 2] * if k % 2 == 0 { 1.0 } else { -1.0 };
            let farthest = points.iter().max_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction)));
            // A little beyond, so that a part that only touches the other is outside it.
            let point = farthest.copied().unwrap_or(bounds.min()) + 1e-4 * bounds.diagonal() * direction;
            let faces = || self.shells[outer].faces.iter().map(|&face| &self.faces[face]);
            let crossings = |ray: Ray| faces().map(|face| ray.crossings(face).len()).sum::<usize>();
            DIRECTIONS.iter().filter(|&&step| crossings(Ray { origin: point, step }) % 2 == 1).count() >= 2
        })
    }
}
