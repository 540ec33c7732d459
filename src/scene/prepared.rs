//! The scene, and the lengths that it works in.

use std::fmt;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::answer::{Answer, Contact};
use super::frame::Frame;
use super::lump::Lump;
use super::tree::Tree;
use crate::brep::Body;
use crate::model::LengthUnit;
use crate::model::looks::Looks;
use crate::{Aabb, Error, Result, Source};

/// The default tolerance and the finest, as shares of the diagonal.
const DEFAULT_TOLERANCE: f64 = 1e-5;
const FINEST_TOLERANCE: f64 = 1e-9;

/// A tolerance must also be this many times the rounding of the model's own coordinates.
const ABOVE_ROUNDING: f64 = 16.0;

/// A query takes some two dozen roundings on its way through two frames and a leaf, each of half a unit in the last place
/// of numbers as large as the query and the scene's reach. `ROUNDINGS` in the shaders is the same.
const ROUNDINGS: f64 = 16.0 * f64::EPSILON;

/// Moving along a ray rounds by less than this share of the way. It stops short by more, and so never behind a face.
const MOVING: f64 = 4.0 * f64::EPSILON;

/// A point that is more diagonals away than this is not valid: the squares of its distances would overflow an f32.
const FARTHEST: f64 = 1e15;

/// A model's faces, prepared for [distances](crate::Engine::distances) and [rays](crate::Engine::rays).
///
/// It has a tree over the placements, and one over the faces and edges of each solid. A part is stored once for each size
/// and shape that its placements give it, and so once if they are rigid. It depends on no tolerance, and needs the model
/// no longer. Clones share it, also on a device, where it stays from its first use until after the last is dropped.
#[derive(Clone)]
pub struct Scene(pub(crate) Arc<Prepared>);

/// One placement of one lump.
#[derive(Debug)]
pub(super) struct Instance {
    pub frame: Frame,
    pub lump: u32,
    /// Its place among the part's placements.
    pub placement: u32,
}

/// The *scene's lengths* are in diagonals of the model, from its middle.
#[derive(Debug)]
pub(crate) struct Prepared {
    pub(super) parts: Vec<Option<(Arc<Body>, Vec<DAffine3>)>>,
    /// For each face of each part, if its model has any.
    #[cfg_attr(not(any(feature = "gpu", feature = "formats")), allow(dead_code, reason = "only drawing uses them"))]
    pub(super) colors: Vec<Looks>,
    pub(super) lumps: Vec<Lump>,
    pub(super) instances: Vec<Instance>,
    pub(super) tree: Tree,
    /// The box of points on the faces, in the model's coordinates.
    pub(super) extent: Aabb,
    pub(super) faults: Vec<Error>,
    pub(super) unit: Option<LengthUnit>,
    pub centre: DVec3,
    /// The scene's length for 1 in the model.
    pub scale: f64,
    /// It holds every leaf.
    pub bounds: Aabb,
    /// No number in a frame or a leaf is much larger.
    pub reach: f64,
    /// How far preparing may have moved a face.
    pub rounding: f64,
    /// How far an approximated offset may be from the file's surface.
    pub approximation: f64,
}

/// A ray in the scene's lengths.
#[derive(Clone, Copy)]
pub(crate) struct Aimed {
    /// Where it comes to the scene's box, or its own origin if that is within.
    pub start: DVec3,
    pub direction: DVec3,
    /// How far it has come by then, and how far rounding may have moved it.
    pub skipped: f64,
    pub moved: f64,
}

impl Aimed {
    /// The answer if it meets nothing. From too far away its digits do not fix it within the `tolerance`.
    pub fn miss(&self, tolerance: f64) -> Answer {
        if self.moved <= tolerance { Answer::Missed } else { Answer::Invalid }
    }
}

impl Scene {
    /// The box of points on the faces, which is never larger than that of the faces themselves, and seldom much smaller.
    /// Its diagonal is the one that tolerances are shares of.
    pub fn extent(&self) -> Aabb {
        self.0.extent
    }

    /// The solids that are not closed or have a fault. They count as sheets, which have no inside.
    pub fn faults(&self) -> &[Error] {
        &self.0.faults
    }

    /// The file, the entity and the instance of the face that a contact is on. `None` if the scene has no such face.
    pub fn source(&self, contact: &Contact) -> Option<Source> {
        Some(self.face_source(contact.part, contact.face)?.with_instance(u32::try_from(contact.instance).ok()?))
    }

    /// The same without the instance.
    pub(crate) fn face_source(&self, part: usize, face: usize) -> Option<&Source> {
        Some(self.0.parts.get(part)?.as_ref()?.0.faces.get(face)?.source())
    }

    /// That of its model.
    pub fn unit(&self) -> Option<LengthUnit> {
        self.0.unit
    }

    /// The greatest gap of any placed face.
    pub fn gap(&self) -> f64 {
        self.0.lumps.iter().fold(0.0, |most, lump| lump.gap.max(most)) / self.0.scale
    }

    pub(crate) fn finest_tolerance(&self) -> f64 {
        FINEST_TOLERANCE.max(ABOVE_ROUNDING * self.0.rounding) / self.0.scale
    }

    /// The tolerance that was `asked` for, if it can be met, or else the default.
    pub(crate) fn tolerance(&self, asked: Option<f64>) -> Result<f64> {
        let finest = self.finest_tolerance();
        match asked.unwrap_or(DEFAULT_TOLERANCE / self.0.scale) {
            own if !(own > 0.0 && own.is_finite()) => {
                Err(Error::invalid(format!("the tolerance is {own}, but must be positive and finite")))
            }
            own if own < finest * (1.0 - 1e-9) => {
                Err(Error::limit(format!("the tolerance is {own:e}, and this model's digits allow only {finest:.2e}")))
            }
            own => Ok(own),
        }
    }
}

impl Prepared {
    /// A point in the scene's lengths, if it is valid.
    #[inline]
    pub fn point_in(&self, point: DVec3) -> Option<DVec3> {
        Some((point - self.centre) * self.scale).filter(|own| own.abs().cmplt(DVec3::splat(FARTHEST)).all())
    }

    #[inline]
    pub fn point_out(&self, point: DVec3) -> DVec3 {
        self.centre + point / self.scale
    }

    /// A ray's origin and direction in the scene's lengths, if it is valid.
    #[inline]
    pub fn aim(&self, [x, y, z, dx, dy, dz]: [f64; 6]) -> Option<Aimed> {
        let (origin, given) = (self.point_in(DVec3::new(x, y, z))?, DVec3::new(dx, dy, dz));
        let direction = (given / given.abs().max_element()).try_normalize()?;
        let entries = DVec3::select(direction.cmpgt(DVec3::ZERO), self.bounds.min(), self.bounds.max()) - origin;
        let entries = DVec3::select(direction.cmpeq(DVec3::ZERO), DVec3::ZERO, entries / direction);
        // A ray that misses the box may come to the plane of a side only after any length.
        let skipped = entries.max_element().min(origin.length() + self.reach).max(0.0) * (1.0 - 4.0 * MOVING);
        Some(Aimed { start: origin + skipped * direction, direction, skipped, moved: MOVING * skipped })
    }

    /// What rounding may do to any length that is found from `point`.
    #[inline]
    pub(super) fn noise(&self, point: DVec3) -> f64 {
        self.rounding + ROUNDINGS * (point.length() + self.reach)
    }

    pub(super) fn lump_of(&self, instance: usize) -> &Lump {
        &self.lumps[self.instances[instance].lump as usize]
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let leaves: usize = self.0.lumps.iter().map(|lump| lump.leaves.len()).sum();
        f.debug_struct("Scene")
            .field("instances", &self.0.instances.len())
            .field("leaves", &leaves)
            .finish_non_exhaustive()
    }
}
