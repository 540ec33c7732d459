//! A *lump*: one solid of a part, or all its other faces, with a tree over its leaves. Its placements share it.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::chart::Window;
use super::closed::Closed;
use super::frame::Sizing;
use super::leaf::{Beside, Leaf, On, Stretch};
use super::tree::Tree;
use super::{edges, faces};
use crate::brep::{Body, Face, Trim};
use crate::geometry::Aabb;
use crate::{Monitor, Result};

/// The boxes of every tree are wider by this, in diagonals of the scene. It covers their own rounding to f32, that of a
/// query, and what a shader allows for its rounding.
pub(super) const PAD: f64 = 6e-6;

/// Where the sine between a spline's tangents, or their ratio, is under this, its normal is found as a limit.
const DEGENERATE: f64 = 1e-6;

#[derive(Debug)]
pub(super) struct LumpFace {
    /// Its place in the body.
    pub index: usize,
    pub closed: Option<Closed>,
    pub gap: f64,
}

#[derive(Debug)]
pub(super) struct Lump {
    /// Its part's place in the model.
    pub part: usize,
    pub body: Arc<Body>,
    pub sizing: Sizing,
    /// Its place among the body's solids, if it has an inside.
    pub solid: Option<usize>,
    pub faces: Vec<LumpFace>,
    pub leaves: Vec<Leaf>,
    pub tree: Tree,
    pub bounds: Aabb,
    /// The greatest of its faces'.
    pub gap: f64,
}

/// Some faces of a part, by their places in its body, and any solid that they bound.
pub(super) type Members = (Vec<usize>, Option<usize>);

impl Lump {
    /// `rounding` is that of the part's coordinates, in the scene's lengths.
    pub fn new(
        (part, body): (usize, &Arc<Body>),
        (members, solid): &Members,
        sizing: Sizing,
        rounding: f64,
        monitor: &Monitor,
    ) -> Result<Self> {
        let own: Vec<_> = members.iter().map(|&index| &body.faces[index]).collect();
        let of_face =
            |(place, face): (usize, &&Face)| monitor.check().map(|()| faces::leaves(body, face, place as u32, &sizing));
        let found: Vec<_> = own.par_iter().enumerate().map(of_face).collect::<Result<_>>()?;
        let (mut faces, mut all) = (Vec::with_capacity(own.len()), edges::leaves(body, members, &sizing, rounding));
        for (&index, (closed, leaves)) in members.iter().zip(found) {
            faces.push(LumpFace { index, closed, gap: body.faces[index].gap * sizing.stretch });
            all.extend(leaves);
        }
        all.retain(|(_, bounds)| !bounds.is_empty());
        let bounds = all.iter().fold(Aabb::EMPTY, |bounds, (_, own)| bounds.union(own));
        let tree = Tree::new(all.iter().map(|(_, bounds)| *bounds), PAD);
        let gap = faces
            .iter()
            .filter(|face| body.faces[face.index].fault.is_none())
            .fold(0.0, |most, face| face.gap.max(most));
        let leaves = all.into_iter().map(|(leaf, _)| leaf).collect();
        Ok(Self { part, body: body.clone(), sizing, solid: *solid, faces, leaves, tree, bounds, gap })
    }

    #[inline]
    pub fn is_solid(&self) -> bool {
        self.solid.is_some()
    }

    pub fn face(&self, place: u32) -> &Face {
        &self.body.faces[self.faces[place as usize].index]
    }

    /// How some parameters stand to the face at a `place`. Unless it is trimmed, they are a point.
    #[inline]
    pub fn side(&self, place: u32, window: Window) -> Trim {
        let face = self.face(place);
        if face.region.is_some() {
            return face.side(window);
        }
        // A closed form goes on beyond a face that is all of its pieces.
        let [low, high] = face.surface.domain_corners();
        if window[0].cmpge(low).all() && window[1].cmple(high).all() { Trim::Inside } else { Trim::Outside }
    }

    /// The outward normal of a face `beside` the `point` of an edge that has the cell's parameter `at`.
    pub fn normal_beside(&self, stretch: &Stretch, beside: Beside, point: DVec3, at: f64) -> DVec3 {
        if let Some(closed) = &self.faces[beside.face as usize].closed {
            return closed.normal(point);
        }
        let face = self.face(beside.face);
        let at: DVec2 = match beside.on {
            On::Coedge([i, j]) => face.loops[i as usize].coedges[j as usize].at(stretch.position(at)),
            On::Pole(at) => at,
            On::Given => face.surface.invert(self.sizing.point_back(point)).0,
        };
        let jet = face.surface.jet(at);
        let widths = face.domain().map(|[low, high]| high - low);
        let (du, dv) = (jet.du * widths[0], jet.dv * widths[1]);
        let is_regular = du.cross(dv).length() > DEGENERATE * (du.length_squared() + dv.length_squared());
        let limit = || face.normal(at.x, at.y).unwrap_or_default();
        self.sizing.normal(if is_regular { face.sense() * du.cross(dv) } else { limit() })
    }
}
