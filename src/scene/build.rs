//! From a model to its scene.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};
use rayon::prelude::*;

use super::frame::{Frame, Sizing};
use super::lump::{Lump, Members, PAD};
use super::prepared::{Instance, Prepared, Scene};
use super::tree::Tree;
use crate::brep::Body;
use crate::geometry::{Aabb, stretch};
use crate::model::looks::Looks;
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
            colors: models
                .iter()
                .flat_map(|model| (0..model.parts().len()).map(|part| Looks::new(model, part)))
                .collect(),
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

/// A part's number and body, and the faces and size of one lump of it.
type Plan<'a> = ((usize, &'a Arc<Body>), Arc<Members>, Sizing);

/// Which lumps there are to be, and where.
#[derive(Default)]
struct Layout<'a> {
    plans: Vec<Plan<'a>>,
    instances: Vec<Instance>,
    faults: Vec<Error>,
    /// The size of the greatest coordinate that goes into a placed point.
    magnitude: f64,
}

impl<'a> Layout<'a> {
    fn of(parts: &'a [Option<(Arc<Body>, Vec<DAffine3>)>], centre: DVec3, scale: f64) -> Result<Self> {
        let mut layout = Self::default();
        for (part, (body, placements)) in parts.iter().enumerate().filter_map(|(part, own)| Some((part, own.as_ref()?)))
        {
            let groups: Vec<_> = members(body, &mut layout.faults)
                .into_iter()
                .map(|own| (middle(body, &own.0), Arc::new(own)))
                .collect();
            if layout.instances.len() + groups.len() * placements.len() > MOST_INSTANCES {
                return Err(Error::limit(format!("the placed solids are over the limit of {MOST_INSTANCES}")));
            }
            let mut firsts = BTreeMap::new();
            for (map, placement) in placements.iter().zip(0..) {
                let (axes, rest) = rigid_and_rest(map.matrix3);
                let first = *firsts.entry(rest.to_cols_array().map(f64::to_bits)).or_insert_with(|| {
                    let plan = |(middle, own): &(DVec3, Arc<Members>)| {
                        ((part, body), own.clone(), Sizing::new(*middle, rest * scale))
                    };
                    layout.plans.extend(groups.iter().map(plan));
                    layout.plans.len() - groups.len()
                });
                for ((middle, _), lump) in groups.iter().zip(first as u32..) {
                    let origin = (map.transform_point3(*middle) - centre) * scale;
                    layout.instances.push(Instance { frame: Frame { axes, origin }, lump, placement });
                    let magnitude = stretch(&map.matrix3) * middle.length() + map.translation.length();
                    layout.magnitude = layout.magnitude.max(magnitude);
                }
            }
        }
        Ok(layout)
    }
}

/// Two matrices whose product is this one. The first is rigid, and the second only scales if it can.
fn rigid_and_rest(matrix: DMat3) -> (DMat3, DMat3) {
    /// Scales that agree but for these bits share a lump. They are within `RIGID` of each other.
    const LAST_BITS: u64 = 0xff;
    let size = f64::from_bits((matrix.x_axis.length().to_bits() + LAST_BITS / 2) & !LAST_BITS);
    let axes = matrix / matrix.x_axis.length();
    match (axes.transpose() * axes).abs_diff_eq(DMat3::IDENTITY, RIGID) {
        true => (axes, DMat3::IDENTITY * size),
        false => (DMat3::IDENTITY, matrix),
    }
}

/// The faces of each solid that has an inside, and then any others. The rest of the solids go into `faults`.
fn members(body: &Body, faults: &mut Vec<Error>) -> Vec<Members> {
    let (mut all, mut is_taken) = (Vec::new(), vec![false; body.faces.len()]);
    for solid in 0..body.solids.len() {
        let faces: Vec<_> = body.faces_of(solid).collect();
        if let Some(flaw) = body.flaw_of(solid) {
            let error = Error::invalid(format!("the face's solid {flaw}, so it has no inside"));
            faults.push(error.in_source(body.faces[faces[0]].source()));
        } else {
            faces.iter().for_each(|&face| is_taken[face] = true);
            all.push((faces, Some(solid)));
        }
    }
    let others: Vec<_> = (0..body.faces.len()).filter(|&face| !is_taken[face]).collect();
    all.extend((!others.is_empty()).then_some((others, None)));
    all
}

/// A point in the midst of some faces.
fn middle(body: &Body, faces: &[usize]) -> DVec3 {
    let faces = || faces.iter().map(|&face| &body.faces[face]);
    let ends = faces().flat_map(|face| face.coedges()).flat_map(|coedge| body.edges[coedge.edge].vertices);
    let of_vertices = Some(Aabb::of_points(ends.map(|vertex| body.vertices[vertex]))).filter(|own| !own.is_empty());
    of_vertices.unwrap_or_else(|| Aabb::of_points(faces().flat_map(|face| face.cover.points()))).center()
}
