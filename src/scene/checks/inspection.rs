//! Every check of every face of a scene. What placements have in common is found once.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::bench::Bench;
use crate::scene::Scene;
use crate::scene::tiles::{Cones, Tile, Tiling};
use crate::{Monitor, Result};

/// Placements share their drafts if the pull is the same to this in each one's own coordinates. A draft allows for it.
const SAME_PULL: f64 = 1e-12;

/// Which checks are wanted.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Asked {
    /// A unit vector.
    pub pull: Option<DVec3>,
    pub radii: bool,
    pub thickness: bool,
}

/// What is found of one face. What was not asked for is zero or `None`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Findings {
    pub draft: [f64; 2],
    /// Whether it is on a solid, so that it can have an undercut and a thickness.
    pub is_solid: bool,
    pub undercut: Option<DVec3>,
    /// Concave, and convex.
    pub radii: [Option<f64>; 2],
    pub thickness: Option<(f64, DVec3)>,
    /// Whether the draft or a radius is further from the truth than is promised, though it holds.
    pub is_loose: bool,
}

/// A lump with one pull, in its own coordinates, and an instance that has them.
#[derive(Clone)]
struct View {
    number: usize,
    instance: usize,
    pull: Option<DVec3>,
}

pub(crate) struct Inspection {
    scene: Scene,
    /// For each view, its faces' findings in the lump's coordinates.
    views: Vec<Vec<Findings>>,
    /// For each placement of a part, its instances with their views.
    placed: FxHashMap<[usize; 2], Vec<[usize; 2]>>,
}

impl Inspection {
    pub fn new(scene: &Scene, asked: Asked, cones: Cones<'_>, monitor: &Monitor) -> Result<Self> {
        let own = &*scene.0;
        let (mut known, mut placed) = (FxHashMap::default(), FxHashMap::<_, Vec<_>>::default());
        let mut views = vec![Vec::new(); own.lumps.len()];
        for (number, instance) in own.instances.iter().enumerate() {
            let (pull, count) = (asked.pull.map(|pull| instance.frame.vector_in(pull)), known.len());
            let key = (instance.lump, pull.map(|pull| (pull / SAME_PULL).round().as_i64vec3()));
            let view = *known.entry(key).or_insert(count);
            views[instance.lump as usize].extend((view == count).then_some(View {
                number: view,
                instance: number,
                pull,
            }));
            placed.entry([own.lump_of(number).part, instance.placement as usize]).or_default().push([number, view]);
        }
        let tilings = Tiling::of(&own.lumps.iter().collect::<Vec<_>>(), cones, monitor)?;
        let of_lump = |(lump, tiling, views): (_, Tiling, Vec<View>)| {
            let Some(&View { instance, .. }) = views.first() else { return Ok(Vec::new()) };
            let bench = Bench { scene: own, instance, lump, tiling: &tiling };
            let shared = bench.each_face(monitor, |face, tiles| bench.without_pull(face, tiles, asked))?;
            let of_view = |&View { number, pull, .. }: &View| {
                Ok((number, pull.map_or_else(|| Ok(shared.clone()), |pull| bench.with_pull(&shared, pull, monitor))?))
            };
            views.par_iter().map(of_view).collect::<Result<Vec<_>>>()
        };
        let found: Vec<_> = (&own.lumps, tilings, views).into_par_iter().map(of_lump).collect::<Result<_>>()?;
        let mut views = vec![Vec::new(); known.len()];
        found.into_iter().flatten().for_each(|(view, findings)| views[view] = findings);
        Ok(Self { scene: scene.clone(), views, placed })
    }

    /// For each of the `count` faces of a part at one placement, in the model's coordinates.
    pub fn of_placement(&self, part: usize, placement: usize, count: usize) -> Vec<Findings> {
        let (scene, mut all) = (&*self.scene.0, vec![Findings::default(); count]);
        for &[instance, view] in self.placed.get(&[part, placement]).into_iter().flatten() {
            let place = |point: DVec3| scene.point_out(scene.instances[instance].frame.point_out(point));
            for (face, own) in scene.lump_of(instance).faces.iter().zip(&self.views[view]) {
                all[face.index] = Findings {
                    undercut: own.undercut.map(place),
                    radii: own.radii.map(|radius| radius.map(|radius| radius / scene.scale)),
                    thickness: own.thickness.map(|(run, start)| (run / scene.scale, place(start))),
                    ..*own
                };
            }
        }
        all
    }
}

impl Bench<'_> {
    /// Each face gets tiles of its own, so that their halves do not pile up.
    fn each_face<T: Send>(&self, monitor: &Monitor, work: impl Fn(u32, &[Tile]) -> T + Sync) -> Result<Vec<T>> {
        let of_face = |face: u32| {
            let tiles: Vec<_> = self.tiling.tiles[self.tiling.of_face(face)].iter().map(Tile::bare).collect();
            monitor.check().map(|()| work(face, &tiles))
        };
        (0..self.lump.faces.len() as u32).into_par_iter().map(of_face).collect()
    }

    fn without_pull(&self, face: u32, tiles: &[Tile], asked: Asked) -> Findings {
        let (radii, is_tight) = if asked.radii { self.radii(face, tiles) } else { ([None; 2], true) };
        let is_solid = self.lump.is_solid();
        let thickness = (asked.thickness && is_solid).then(|| self.thickness(face, tiles)).flatten();
        Findings { is_solid, radii, thickness, is_loose: !is_tight, ..Findings::default() }
    }

    fn with_pull(&self, shared: &[Findings], pull: DVec3, monitor: &Monitor) -> Result<Vec<Findings>> {
        let (drafts, are_tight): (Vec<_>, Vec<_>) =
            self.each_face(monitor, |face, tiles| self.draft(face, tiles, pull))?.into_iter().unzip();
        self.each_face(monitor, |face, tiles| {
            let undercut = self.lump.is_solid().then(|| self.undercut(face, tiles, pull, &drafts)).flatten();
            let own = shared[face as usize];
            Findings {
                draft: drafts[face as usize],
                undercut,
                is_loose: own.is_loose || !are_tight[face as usize],
                ..own
            }
        })
    }
}
