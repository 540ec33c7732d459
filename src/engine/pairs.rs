//! Which patches of two models may meet, and where they may do so in a closed loop.

use std::collections::HashMap;

use glam::DVec3;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::Engine;
use crate::batch::{Bounds, Outputs, Stats};
use crate::geometry::{Aabb, Cone, Parameter, Piece};
use crate::{Error, Result};

/// How far [`Engine::pairs`] goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pairing {
    max_depth: u32,
    max_pairs: usize,
}

impl Default for Pairing {
    fn default() -> Self {
        Self { max_depth: Self::DEFAULT_DEPTH, max_pairs: 1 << 23 }
    }
}

impl Pairing {
    /// The depth unless one is set.
    pub const DEFAULT_DEPTH: u32 = 5;

    /// The greatest depth that may be set.
    pub const MAX_DEPTH: u32 = 16;

    /// How often two patches may be quartered before they are given up as undecided.
    #[must_use]
    pub fn max_depth(self, max_depth: u32) -> Self {
        Self { max_depth, ..self }
    }

    /// How many pairs may be listed or open at once before the call fails: 8,388,608 unless set. It also
    /// limits the parts that are held, each counted once for every 16 control points.
    #[must_use]
    pub fn max_pairs(self, max_pairs: usize) -> Self {
        Self { max_pairs, ..self }
    }

    fn check_count(self, pairs: usize) -> Result<()> {
        match pairs <= self.max_pairs {
            true => Ok(()),
            false => Err(Error::limit(format!(
                "there are over {} pairs: the models may coincide, so try a lower depth",
                self.max_pairs
            ))),
        }
    }
}

/// What is known of two pieces that may meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Their intersection has no closed loop, so each of its branches reaches the boundary of one of them.
    LoopFree,
    /// At the greatest depth they are neither apart nor loop-free, as where they touch tangentially
    /// or meet at a pole.
    Undecided,
}

/// Parts of two patches that may meet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The number of the patch in the first model, and of that in the second.
    pub patches: [usize; 2],
    /// The [domain](Piece::domain) of each part.
    pub domains: [[[f64; 2]; 2]; 2],
    /// How often both patches were halved in both parameters.
    pub depth: u32,
    /// What is known of them.
    pub verdict: Verdict,
}

/// Where two models may meet. Everywhere else they are apart.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pairs {
    /// By patch of the first model, then of the second, then by depth.
    pub pairs: Vec<Pair>,
    /// How many pairs of whole patches have boxes that overlap.
    pub overlapping: usize,
    /// Where the cones were computed.
    pub stats: Stats,
}

/// The parts of one model that are in play at one depth.
struct Side {
    pieces: Vec<Piece>,
    patches: Vec<usize>,
}

impl Side {
    /// The patches that `open` names in place `k`, renumbered there.
    fn whole(pieces: &[Piece], open: &mut [[usize; 2]], k: usize) -> Self {
        let patches = renumber(open, k, 1);
        Self { pieces: patches.iter().map(|&patch| pieces[patch].clone()).collect(), patches }
    }

    /// The quarters of the parts that `open` names in place `k`, where it then names the first of each four.
    fn quartered(&self, open: &mut [[usize; 2]], k: usize, pairing: Pairing) -> Result<Self> {
        let kept = renumber(open, k, 4);
        pairing.check_count(kept.iter().map(|&part| 4 * self.pieces[part].bezier().bulk()).sum())?;
        let halves = kept.iter().flat_map(|&part| self.pieces[part].split(Parameter::S, 0.5));
        Ok(Self {
            pieces: halves.flat_map(|half| half.split(Parameter::T, 0.5)).collect(),
            patches: kept.iter().flat_map(|&part| [self.patches[part]; 4]).collect(),
        })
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

impl Engine {
    /// Finds the patches of `a` and `b` whose boxes overlap, and quarters both until each pair of parts is
    /// apart or [loop-free](Cone::is_never_parallel_to). It does not trace the intersection.
    ///
    /// Fails if a piece is a curve, the depth is too great, or there come to be too many pairs, as there may
    /// where surfaces coincide.
    pub fn pairs(&self, a: &[Piece], b: &[Piece], pairing: Pairing) -> Result<Pairs> {
        let depth = pairing.max_depth;
        if let Some(curve) = a.iter().chain(b).find(|piece| piece.bezier().is_curve()) {
            return Err(Error::invalid("only patches can be paired, and this is a curve").in_source(curve.source()));
        }
        if depth > Pairing::MAX_DEPTH {
            return Err(Error::limit(format!("the depth {depth} is over the limit of {}", Pairing::MAX_DEPTH)));
        }
        let mut open = overlapping(a, b, pairing)?;
        let mut found = Pairs { pairs: vec![], overlapping: open.len(), stats: Stats::default() };
        let mut sides = [0, 1].map(|k| Side::whole([a, b][k], &mut open, k));
        for level in 0..=depth {
            let (first, second) = (self.hulls(&sides[0], &mut found.stats)?, self.hulls(&sides[1], &mut found.stats)?);
            let parts = if level == 0 { 1 } else { 4 };
            let candidates =
                open.iter().flat_map(|&[i, j]| (0..parts * parts).map(move |k| [i + k / parts, j + k % parts]));
            let mut next = Vec::new();
            for [i, j] in candidates.filter(|&[i, j]| !first[i].is_apart_from(&second[j])) {
                let loop_free = first[i].cone.is_never_parallel_to(&second[j].cone);
                if loop_free || level == depth {
                    found.pairs.push(Pair {
                        patches: [sides[0].patches[i], sides[1].patches[j]],
                        domains: [first[i].piece, second[j].piece].map(|piece| [piece.domain()[0], piece.domain()[1]]),
                        depth: level,
                        verdict: if loop_free { Verdict::LoopFree } else { Verdict::Undecided },
                    });
                } else {
                    next.push([i, j]);
                }
                pairing.check_count(found.pairs.len() + next.len())?;
            }
            open = next;
            sides = [sides[0].quartered(&mut open, 0, pairing)?, sides[1].quartered(&mut open, 1, pairing)?];
        }
        found.pairs.sort_by_key(|pair| pair.patches);
        Ok(found)
    }

    fn hulls<'a>(&self, side: &'a Side, stats: &mut Stats) -> Result<Vec<Hull<'a>>> {
        let analysis = self.analyze(&side.pieces, Outputs::NORMAL_CONE)?;
        // A loop could hide where a degenerate cone does not hold.
        let cone = |bounds: Bounds<'_>| bounds.normal_cone().filter(|_| !bounds.is_degenerate());
        let hulls = side
            .pieces
            .iter()
            .zip(analysis.iter())
            .map(|(piece, bounds)| Hull::new(piece, cone(bounds).unwrap_or(Cone::ANY)));
        *stats += analysis.stats();
        Ok(hulls.collect())
    }
}

fn overlapping(a: &[Piece], b: &[Piece], pairing: Pairing) -> Result<Vec<[usize; 2]>> {
    // The tree multiplies three lengths, so they are brought to unit size.
    let size = |piece: &Piece| piece.bezier().points().fold(0.0, |size, point| point.abs().max_element().max(size));
    let scale = crate::geometry::scale::unit_scale(a.iter().chain(b).map(size).fold(0.0, f64::max));
    let envelope = |piece: &Piece| {
        let extent = piece.bezier().bounding_box();
        AABB::from_corners((extent.min() * scale).to_array(), (extent.max() * scale).to_array())
    };
    let leaves = b.iter().enumerate().map(|(j, piece)| GeomWithData::new(Rectangle::from_aabb(envelope(piece)), j));
    let (tree, mut pairs) = (RTree::bulk_load(leaves.collect()), Vec::new());
    for (i, piece) in a.iter().enumerate() {
        pairs.extend(tree.locate_in_envelope_intersecting(envelope(piece)).map(|leaf| [i, leaf.data]));
        pairing.check_count(pairs.len())?;
    }
    pairs.sort_unstable();
    Ok(pairs)
}

/// What holds a part: its box, and a slab across its normal cone's axis.
struct Hull<'a> {
    piece: &'a Piece,
    cone: Cone,
    extent: Aabb,
    slab: [f64; 2],
    /// More than subdivision can have moved a point, or a height along an axis be wrong.
    slack: f64,
}

impl<'a> Hull<'a> {
    fn new(piece: &'a Piece, cone: Cone) -> Self {
        let (extent, [m, n]) = (piece.bezier().bounding_box(), piece.bezier().degrees());
        let steps = (m + n) as f64 * f64::from(Pairing::MAX_DEPTH);
        let slack = extent.min().abs().max(extent.max().abs()).element_sum() * 8.0 * steps * f64::EPSILON;
        Self {
            piece,
            cone,
            extent: Aabb::new(extent.min() - slack, extent.max() + slack),
            slab: heights(piece, cone.axis()),
            slack,
        }
    }

    fn is_apart_from(&self, other: &Self) -> bool {
        let misses_slab = |of: &Self, other: &Self| {
            let ([low, high], slack) = (heights(other.piece, of.cone.axis()), of.slack + other.slack);
            low > of.slab[1] + slack || high < of.slab[0] - slack
        };
        !self.extent.overlaps(&other.extent) || misses_slab(self, other) || misses_slab(other, self)
    }
}

fn heights(piece: &Piece, axis: DVec3) -> [f64; 2] {
    let heights = piece.bezier().points().map(|point| point.dot(axis));
    heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], height| [low.min(height), high.max(height)])
}
