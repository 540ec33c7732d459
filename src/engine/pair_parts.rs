//! The parts into which pairing quarters a model, and what is certain of each.

use std::cell::OnceCell;
use std::collections::HashMap;

use glam::DVec3;

use super::Engine;
use crate::Result;
use crate::batch::{Bounds, Outputs, Stats};
use crate::geometry::{Aabb, Cone, Parameter, Piece, range_of};
use crate::query::{WholeNormals, drift};

/// The parts of one model that are in play at one depth.
pub(super) struct Side<'a> {
    model: &'a [Piece],
    /// For each patch of the model, made when a part of it first seems loop-free.
    normals: Vec<OnceCell<Box<WholeNormals>>>,
    depth: u32,
    /// The rounded copy of each part.
    pieces: Vec<Piece>,
    places: Vec<Place>,
}

/// Which part of which patch.
#[derive(Clone, Copy)]
struct Place {
    patch: usize,
    /// Along s and t, among the 2^depth parts.
    cell: [u32; 2],
}

impl<'a> Side<'a> {
    /// The patches that `open` names in place `k`, renumbered there.
    pub fn whole(model: &'a [Piece], open: &mut [[usize; 2]], k: usize) -> Self {
        let patches = renumber(open, k, 1);
        Self {
            model,
            normals: model.iter().map(|_| OnceCell::new()).collect(),
            depth: 0,
            pieces: patches.iter().map(|&patch| model[patch].clone()).collect(),
            places: patches.iter().map(|&patch| Place { patch, cell: [0; 2] }).collect(),
        }
    }

    /// Keeps the quarters of the parts that `open` names in place `k`, where it then names the first of each four.
    /// `check` may first refuse their bulk.
    pub fn quarter(&mut self, open: &mut [[usize; 2]], k: usize, check: impl Fn(usize) -> Result<()>) -> Result<()> {
        let kept = renumber(open, k, 4);
        check(kept.iter().map(|&part| 4 * self.pieces[part].bezier().bulk()).sum())?;
        let halves = kept.iter().flat_map(|&part| self.pieces[part].split(Parameter::S, 0.5));
        let quarters = |Place { patch, cell: [i, j] }| {
            [[0, 0], [0, 1], [1, 0], [1, 1]].map(|[a, b]| Place { patch, cell: [2 * i + a, 2 * j + b] })
        };
        self.pieces = halves.flat_map(|half| half.split(Parameter::T, 0.5)).collect();
        self.places = kept.iter().flat_map(|&part| quarters(self.places[part])).collect();
        self.depth += 1;
        Ok(())
    }

    pub fn hulls(&self, engine: &Engine, stats: &mut Stats) -> Result<Vec<Hull<'_>>> {
        let analysis = engine.analyze(&self.pieces, Outputs::NORMAL_CONE)?;
        *stats += analysis.stats();
        // A loop could hide where a degenerate cone does not hold.
        let cone = |bounds: Bounds<'_>| bounds.normal_cone().filter(|_| !bounds.is_degenerate()).unwrap_or(Cone::ANY);
        Ok(analysis.iter().enumerate().map(|(part, bounds)| Hull::new(self, part, cone(bounds))).collect())
    }
}

/// Numbers the parts that `open` names in place `k` from 0, `step` apart, and gives their old numbers in that order.
fn renumber(open: &mut [[usize; 2]], k: usize, step: usize) -> Vec<usize> {
    let (mut kept, mut numbers) = (Vec::new(), HashMap::new());
    for pair in open {
        pair[k] = *numbers.entry(pair[k]).or_insert_with(|| {
            kept.push(pair[k]);
            step * (kept.len() - 1)
        });
    }
    kept
}

/// What holds an exact part: a box, a slab across its normals, and a cone round them.
pub(super) struct Hull<'a> {
    side: &'a Side<'a>,
    piece: &'a Piece,
    place: Place,
    /// It holds the normals of the rounded copy only.
    rounded_cone: Cone,
    exact_half_angle: OnceCell<f64>,
    extent: Aabb,
    slab: [f64; 2],
    /// More than a computed height along a unit vector can be from that of the exact control point.
    slack: f64,
}

impl<'a> Hull<'a> {
    fn new(side: &'a Side<'a>, part: usize, rounded_cone: Cone) -> Self {
        let (piece, place) = (&side.pieces[part], side.places[part]);
        let (extent, drift) = (piece.bezier().bounding_box(), drift(side.model[place.patch].bezier(), side.depth));
        Self {
            side,
            piece,
            place,
            rounded_cone,
            exact_half_angle: OnceCell::new(),
            extent: Aabb::new(extent.min() - drift, extent.max() + drift),
            slab: heights(piece, rounded_cone.axis()),
            slack: drift.element_sum(),
        }
    }

    pub fn patch(&self) -> usize {
        self.place.patch
    }

    pub fn domain(&self) -> [[f64; 2]; 2] {
        [self.piece.domain()[0], self.piece.domain()[1]]
    }

    pub fn is_apart_from(&self, other: &Self) -> bool {
        let misses_slab = |of: &Self, other: &Self| {
            let ([low, high], slack) = (heights(other.piece, of.rounded_cone.axis()), of.slack + other.slack);
            low > of.slab[1] + slack || high < of.slab[0] - slack
        };
        !self.extent.overlaps(&other.extent) || misses_slab(self, other) || misses_slab(other, self)
    }

    /// The rounded cones only say when the exact ones are worth their time.
    pub fn is_loop_free_with(&self, other: &Self) -> bool {
        self.rounded_cone.is_never_parallel_to(&other.rounded_cone)
            && (self.side.depth == 0 || self.exact_cone().is_never_parallel_to(&other.exact_cone()))
    }

    fn exact_cone(&self) -> Cone {
        let (Place { patch, cell }, axis) = (self.place, self.rounded_cone.axis());
        let half_angle = self.exact_half_angle.get_or_init(|| {
            let whole = || Box::new(WholeNormals::new(self.side.model[patch].bezier()));
            let region = cell.map(|k| [k, k + 1].map(|k| f64::from(k) / f64::from(1 << self.side.depth)));
            self.side.normals[patch].get_or_init(whole).cone_over(region, axis).half_angle()
        });
        Cone::convex_or_any(axis, *half_angle)
    }
}

fn heights(piece: &Piece, axis: DVec3) -> [f64; 2] {
    range_of(piece.bezier().points().map(|point| point.dot(axis)))
}
