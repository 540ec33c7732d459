//! Which patches of two models may meet, and where they may do so in a closed loop.

use super::Engine;
use super::pair_parts::Side;
use crate::batch::Stats;
use crate::geometry::{BoxTree, Piece};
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

impl Engine {
    /// Finds the patches of `a` and `b` whose boxes overlap, and quarters both until each pair of parts is
    /// apart or [loop-free](crate::Cone::is_never_parallel_to). It does not trace the intersection. Its verdicts
    /// are about the exact parts of the given patches, however subdivision rounds them.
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
            let (first, second) = (sides[0].hulls(self, &mut found.stats)?, sides[1].hulls(self, &mut found.stats)?);
            let parts = if level == 0 { 1 } else { 4 };
            let candidates =
                open.iter().flat_map(|&[i, j]| (0..parts * parts).map(move |k| [i + k / parts, j + k % parts]));
            let mut next = Vec::new();
            for [i, j] in candidates.filter(|&[i, j]| !first[i].is_apart_from(&second[j])) {
                self.monitor.check()?;
                let loop_free = first[i].is_loop_free_with(&second[j]);
                if loop_free || level == depth {
                    found.pairs.push(Pair {
                        patches: [first[i].patch(), second[j].patch()],
                        domains: [first[i].domain(), second[j].domain()],
                        depth: level,
                        verdict: if loop_free { Verdict::LoopFree } else { Verdict::Undecided },
                    });
                } else {
                    next.push([i, j]);
                }
                pairing.check_count(found.pairs.len() + next.len())?;
            }
            open = next;
            drop((first, second));
            (0..2).try_for_each(|k| sides[k].quarter(&mut open, k, |bulk| pairing.check_count(bulk)))?;
        }
        found.pairs.sort_by_key(|pair| pair.patches);
        Ok(found)
    }
}

fn overlapping(a: &[Piece], b: &[Piece], pairing: Pairing) -> Result<Vec<[usize; 2]>> {
    let (tree, mut pairs) = (BoxTree::new(b.iter().map(|piece| piece.bezier().bounding_box())), Vec::new());
    for (i, piece) in a.iter().enumerate() {
        tree.for_each_overlapping(&piece.bezier().bounding_box(), |j| pairs.push([i, j]));
        pairing.check_count(pairs.len())?;
    }
    pairs.sort_unstable();
    Ok(pairs)
}
