//! The near pairs of a scene's solids. Those that repeat in the same relative position are computed once.

use glam::{DVec3, I64Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::crossing::FOR_A_POINT;
use super::meeting::Meeting;
use super::solid::{Shared, Solid};
use crate::geometry::BoxTree;
use crate::scene::Scene;
use crate::scene::prepared::Prepared;
use crate::scene::tiles::{Cones, Tiling};
use crate::{Error, Monitor, Result, Stage};

/// The default tolerance, as a share of the smaller solid's diagonal.
const DEFAULT_TOLERANCE: f64 = 1e-4;

/// Two relative positions are the same if their frames agree to this, in the scene's lengths. Files' placements have
/// twelve digits or more. No point is then moved by over 8 times as much, which is added to the error.
const SAME_PLACE: f64 = 1e-10;

/// Each takes about 200 bytes. Only a heap of solids in one place has so many.
const MOST_PAIRS: usize = 1 << 24;

/// By its places in the scene's parts, that part's solids and its placements.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedSolid {
    pub part: usize,
    pub solid: usize,
    pub placement: usize,
}

/// In the model's coordinates.
pub(crate) struct NearPair {
    pub solids: [PlacedSolid; 2],
    pub meeting: Meeting,
}

pub(crate) struct Meetings {
    pub pairs: Vec<NearPair>,
    /// How many placed solids there are, how many pairs of them have boxes that are near, and how many of those differ.
    pub solids: usize,
    pub candidates: usize,
    pub computed: usize,
}

/// Two lumps, and the frame of the second within that of the first.
type Key = ([u32; 2], [[i64; 3]; 4]);

impl Scene {
    /// The pairs of solids that come `within` a length. Both lengths are the model's.
    pub(crate) fn meetings(
        &self,
        within: f64,
        tolerance: Option<f64>,
        cones: Cones<'_>,
        monitor: &Monitor,
    ) -> Result<Meetings> {
        let scene = &*self.0;
        let tolerance = tolerance.map(|own| self.tolerance(Some(own)).map(|own| own * scene.scale)).transpose()?;
        let solids: Vec<_> =
            (0..scene.instances.len()).filter(|&instance| scene.lump_of(instance).is_solid()).collect();
        let (mut known, mut distinct) = (FxHashMap::default(), Vec::new());
        let with_number = |pair: [usize; 2]| {
            let [forward, backward] = [pair, [pair[1], pair[0]]].map(|own| (scene.key(own), own));
            let (key, ordered) = forward.min(backward);
            let number = *known.entry(key).or_insert(distinct.len());
            distinct.extend((number == distinct.len()).then_some(ordered));
            (ordered, number)
        };
        let candidates: Vec<_> =
            scene.near_boxes(&solids, within * scene.scale, monitor)?.into_iter().map(with_number).collect();
        let found = scene.meet(&distinct, within * scene.scale, tolerance, cones, monitor)?;
        let placed = |&(mut pair, number): &([usize; 2], usize)| {
            let (own, [from, to]) = (found[number]?, [distinct[number][0], pair[0]].map(|k| &scene.instances[k].frame));
            let mut points = own.points.map(|point| scene.point_out(to.point_out(from.point_in(point))));
            let moved = if pair == distinct[number] || own.error == 0.0 { 0.0 } else { 8.0 * SAME_PLACE };
            if pair[0] > pair[1] {
                pair.reverse();
                points.reverse();
            }
            let [distance, error, tolerance] =
                [own.distance, own.error + moved, own.tolerance].map(|length| length / scene.scale);
            Some(NearPair {
                solids: pair.map(|k| scene.placed_solid(k)),
                meeting: Meeting { distance, error, tolerance, points, ..own },
            })
        };
        let pairs = candidates.iter().filter_map(placed).collect();
        Ok(Meetings { pairs, solids: solids.len(), candidates: candidates.len(), computed: distinct.len() })
    }
}

impl Prepared {
    fn placed_solid(&self, instance: usize) -> PlacedSolid {
        let (lump, placement) = (self.lump_of(instance), self.instances[instance].placement as usize);
        PlacedSolid { part: lump.part, solid: lump.solid.unwrap_or_default(), placement }
    }

    fn key(&self, pair: [usize; 2]) -> Key {
        let [a, b] = pair.map(|instance| &self.instances[instance]);
        let frame = b.frame.within(&a.frame);
        let rounded = |own: DVec3| I64Vec3::to_array(&(own / SAME_PLACE).round().as_i64vec3());
        ([a.lump, b.lump], [frame.axes.x_axis, frame.axes.y_axis, frame.axes.z_axis, frame.origin].map(rounded))
    }

    /// The pairs of `solids` whose boxes come `within` a length, in order.
    fn near_boxes(&self, solids: &[usize], within: f64, monitor: &Monitor) -> Result<Vec<[usize; 2]>> {
        let boxes: Vec<_> =
            solids.iter().map(|&own| self.instances[own].frame.box_out(&self.lump_of(own).bounds)).collect();
        let (tree, limit, mut pairs) =
            (BoxTree::new(boxes.iter().copied()), (within + self.rounding, usize::MAX), Vec::new());
        for (first, bounds) in boxes.iter().enumerate() {
            let start = pairs.len();
            tree.search(
                limit,
                |other| bounds.distance_from(other),
                |(_, second)| {
                    pairs.extend((second > first).then(|| [solids[first], solids[second]]));
                    limit
                },
            );
            pairs[start..].sort_unstable();
            if pairs.len() > MOST_PAIRS {
                return Err(Error::limit(format!(
                    "over {MOST_PAIRS} pairs of solids are near each other: ask for a shorter length"
                )));
            }
            monitor.check()?;
        }
        Ok(pairs)
    }

    fn meet(
        &self,
        pairs: &[[usize; 2]],
        within: f64,
        tolerance: Option<f64>,
        cones: Cones<'_>,
        monitor: &Monitor,
    ) -> Result<Vec<Option<Meeting>>> {
        // Only the lumps that are in a pair get tiles. Each has its place among those, and any instance.
        let (mut places, mut instances) = (FxHashMap::default(), Vec::new());
        for &instance in pairs.iter().flatten() {
            let place = *places.entry(self.instances[instance].lump).or_insert(instances.len());
            instances.extend((place == instances.len()).then_some(instance));
        }
        let lumps: Vec<_> = instances.iter().map(|&own| self.lump_of(own)).collect();
        let tilings = Tiling::of(&lumps, cones, monitor)?;
        let shared: Vec<_> = lumps.into_iter().zip(tilings).map(|(lump, tiling)| Shared::new(lump, tiling)).collect();
        let of_size = |size: f64| tolerance.unwrap_or(DEFAULT_TOLERANCE * size).max(self.rounding / FOR_A_POINT);
        let probes = |(&instance, own): (&usize, &Shared)| {
            Solid::new(self, instance, own).probes(FOR_A_POINT * of_size(own.tiling.size))
        };
        let probes: Vec<_> = (&instances, &shared).into_par_iter().map(probes).collect();
        let steps = monitor.stage(Stage::Rows, Some(pairs.len()));
        let of_pair = |pair: &[usize; 2]| {
            let places = pair.map(|instance| places[&self.instances[instance].lump]);
            let solids = [0, 1].map(|k| Solid::new(self, pair[k], &shared[places[k]]));
            let tolerance = of_size(solids[0].tiling.size.min(solids[1].tiling.size));
            let meeting = Meeting::of(&solids, places.map(|place| &probes[place]), within, tolerance, monitor);
            steps.advance(1).map(|()| meeting)
        };
        pairs.par_iter().with_max_len(1).map(of_pair).collect()
    }
}
