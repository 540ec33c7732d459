//! From a model to its scene.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};
use rayon::prelude::*;

use super::frame::{Frame, Sizing};
use super::colors::Looks;
use super::lump::{Lump, Members, PAD};
use super::prepared::{Instance, Prepared, Scene};
use super::tree::Tree;
use crate::brep::Body;
use crate::geometry::{Aabb, stretch};
use crate::model::{Model, Part};
use crate::{Error, Monitor, Result};

/// A matrix is rigid, or a multiple of a rigid one, if it is so to within this. No face moves by more than `PREPARING`,
/// in diagonals, for that and for the lattice of its boundary.
const RIGID: f64 = 1e-13;
const PREPARING: f64 = 2e-12;

/// Cutting and placing a net rounds its coordinates by less than this share of their size.
const COORDINATES: f64 = 16.0 * f64::EPSILON;

/// Half a diagonal to a face, and a radius beyond that.
const LEAST_REACH: f64 = 1.5;

/// Each takes about 200 bytes.
const MOST_INSTANCES: usize = 1 << 26;

impl Scene {
    /// Prepares the faces of a model at every placement, on the current rayon pool.
    ///
    /// Fails if the model has no faces, or was read without them.
    pub fn new(model: &Model) -> Result<Self> {
        Self::watched(&[model], &Monitor::default())
    }

    /// That of some models together, whose parts are numbered on from one to the next.
    pub(crate) fn watched(models: &[&Model], monitor: &Monitor) -> Result<Self> {
        if models.iter().any(|model| !model.wanted.faces) {
            return Err(Error::invalid("the model was read without its faces"));
        }
        let with_faces =
            |part: &Part| Some((part.body.clone().filter(|body| !body.faces.is_empty())?, part.placements().to_vec()));
        let parts: Vec<_> = models.iter().flat_map(|model| model.parts()).map(with_faces).collect();
        let placed: Vec<_> = parts.iter().flatten().map(|(body, placements)| (&**body, &placements[..])).collect();
        if placed.is_empty() {
            return Err(Error::invalid("there are only curves, and no faces"));
        }
        let extent = crate::mesh::extent(&placed);
        let (centre, scale) = (extent.center(), extent.diagonal().recip());
        if !scale.is_normal() {
            return Err(Error::invalid("the faces have no extent"));
        }
        let Layout { plans, instances, faults, magnitude } = Layout::of(&parts, centre, scale)?;
        let rounding = PREPARING + COORDINATES * magnitude * scale;
        let lump = |(part, members, sizing): (_, Arc<Members>, _)| Lump::new(part, &members, sizing, rounding, monitor);
        let lumps: Vec<_> = plans.into_par_iter().map(lump).collect::<Result<_>>()?;
        let instances: Vec<_> =
            instances.into_iter().filter(|own| !lumps[own.lump as usize].leaves.is_empty()).collect();
        let boxes = || instances.iter().map(|own| own.frame.box_out(&lumps[own.lump as usize].bounds));
        let bounds = boxes().fold(Aabb::EMPTY, |all, own| all.union(&own)).widened(PAD);
        if bounds.is_empty() {
            return Err(Error::invalid("the faces have no extent"));
        }
        let approximation = lumps.iter().flat_map(|lump| {
            lump.faces.iter().map(|face| lump.body.faces[face.index].approximation() * lump.sizing.stretch)
        });
        let approximation = approximation.fold(0.0, f64::max);
        let reach = bounds.min().abs().max(bounds.max().abs()).length().max(LEAST_REACH);
        let (tree, unit) = (Tree::new(boxes(), PAD), models.iter().find_map(|model| model.unit()));
        monitor.check()?;
        let prepared = Prepared {
            parts,
            colors: models.iter().flat_map(|model| (0..model.parts().len()).map(|part| Looks::new(model, part))).collect(),
            lumps,
            instances,
            tree,
            extent,
            faults,
            unit,
            centre,
            scale,
            bounds,
            reach,
            rounding,
            approximation,
        };
        Ok(Self(prepared.into()))
    }
}
