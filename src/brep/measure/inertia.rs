//! The volume, centroid and inertia of a solid, from its faces.
//!
//! A function of degree k in the offset r from an apex has the divergence (k + 3) f along r. So its integral over a solid
//! is that of f r·n / (k + 3) over the faces.

use glam::{DAffine3, DMat3, DVec3};
use rayon::prelude::*;

use super::moments::Moments;
use crate::brep::{Body, Face, Jet};
use crate::{Monitor, Result};

/// How a solid's volume is spread. It is numerical, as a face's area is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bulk {
    pub volume: f64,
    pub centroid: DVec3,
    /// The integral of r rᵀ, where r is from the centroid.
    spread: DMat3,
}

impl Bulk {
    pub fn placed(self, map: &DAffine3) -> Self {
        let (matrix, scale) = (map.matrix3, map.matrix3.determinant().abs());
        let spread = matrix * self.spread * matrix.transpose() * scale;
        Self { volume: self.volume * scale, centroid: map.transform_point3(self.centroid), spread }
    }

    /// About the centroid, at unit density.
    pub fn inertia(&self) -> DMat3 {
        let spread = (self.spread + self.spread.transpose()) * 0.5;
        DMat3::IDENTITY * spread.diagonal().element_sum() - spread
    }
}

impl Body {
    /// That of solid number `solid`, unless it has a [flaw](Self::flaw_of) or encloses nothing.
    pub(crate) fn bulk_of(&self, solid: usize, monitor: &Monitor) -> Result<Option<Bulk>> {
        if self.flaw_of(solid).is_some() {
            return Ok(None);
        }
        // Gaps cost the integrals least when they are measured from the middle.
        let apex = Some(self.shell_center(self.solids[solid].shells[0])).filter(|centre| centre.is_finite());
        let faces: Vec<_> = self.faces_of(solid).map(|face| &self.faces[face]).collect();
        let apex = apex.unwrap_or_else(|| faces[0].surface.tree.bounds().center());
        let shares = faces.par_iter().map(|face| monitor.check().map(|()| face.share_of_bulk(apex)));
        let add = |a: (f64, DVec3, DMat3), b: (f64, DVec3, DMat3)| (a.0 + b.0, a.1 + b.1, a.2 + b.2);
        let (volume, first, second) =
            shares.collect::<Result<Vec<_>>>()?.into_iter().fold((0.0, DVec3::ZERO, DMat3::ZERO), add);
        let offset = first / volume;
        let spread = second - DMat3::from_cols(first * offset.x, first * offset.y, first * offset.z);
        Ok((volume > 0.0 && spread.is_finite()).then_some(Bulk { volume, centroid: apex + offset, spread }))
    }
}

impl Face {
    /// The integrals of 1, r and r rᵀ over its cone from `apex`.
    fn share_of_bulk(&self, apex: DVec3) -> (f64, DVec3, DMat3) {
        let reach = self.reach_from(apex);
        let (moments, _) = self.integrate(2, |jet: Jet| {
            let (normal, offset @ DVec3 { x, y, z }) = (jet.du.cross(jet.dv), (jet.point - apex) / reach);
            let flux = offset.dot(normal);
            let others = [1.0, x, y, z, x * x, y * y, z * z, y * z, z * x, x * y].map(|own| own * flux);
            Moments { area: normal.length(), others }
        });
        let [one, x, y, z, xx, yy, zz, yz, zx, xy] = (moments * (self.sense() * reach)).others;
        let second = DMat3::from_cols_array(&[xx, xy, zx, xy, yy, yz, zx, yz, zz]);
        (one / 3.0, DVec3::new(x, y, z) * (reach / 4.0), second * (reach * reach / 5.0))
    }
}
