//! One placed solid of a pair, in the scene's coordinates.

use std::sync::OnceLock;

use glam::{DVec2, DVec3};

use super::quadric::Form;
use crate::scene::frame::Frame;
use crate::scene::lump::Lump;
use crate::scene::prepared::Prepared;
use crate::scene::tiles::{Tile, Tiling};

/// A point within a shell is sought behind so many of its largest tiles.
const TRIED_TILES: usize = 4;

/// Where on a tile that starts. It is no simple share, at which holes and ribs are.
const PLACE: DVec2 = DVec2::new(0.11, -0.07);

#[derive(Clone, Copy)]
pub(super) struct Solid<'a> {
    pub scene: &'a Prepared,
    pub instance: usize,
    pub lump: &'a Lump,
    pub frame: &'a Frame,
    pub tiling: &'a Tiling,
    forms: &'a [OnceLock<Form>],
}

/// What the placements of a lump share.
pub(super) struct Shared {
    pub tiling: Tiling,
    /// For each face.
    forms: Vec<OnceLock<Form>>,
}

impl Shared {
    pub fn new(lump: &Lump, tiling: Tiling) -> Self {
        Self { tiling, forms: vec![OnceLock::new(); lump.faces.len()] }
    }
}

pub(super) struct Probes {
    /// For each shell, a point on it and one well within the material behind it, in the lump's coordinates.
    pub points: Vec<DVec3>,
    /// The greatest depth of those.
    pub deepest: f64,
}

/// A tile of each solid.
pub(super) type Tiles<'a> = [&'a Tile; 2];

impl<'a> Solid<'a> {
    pub fn new(scene: &'a Prepared, instance: usize, Shared { tiling, forms }: &'a Shared) -> Self {
        Self { scene, instance, lump: scene.lump_of(instance), frame: &scene.instances[instance].frame, tiling, forms }
    }

    pub fn form(&self, face: u32) -> Form {
        *self.forms[face as usize]
            .get_or_init(|| Form::of(self.lump, face, &self.tiling.tiles[self.tiling.of_face(face)]))
    }

    #[inline]
    pub fn support(&self, tile: &Tile, way: DVec3) -> f64 {
        tile.support(self.frame.vector_in(way)) + self.frame.origin.dot(way)
    }

    #[inline]
    pub fn normal(&self, tile: &Tile) -> DVec3 {
        self.frame.axes * tile.normal()
    }

    pub fn gap(&self, face: u32) -> f64 {
        self.lump.faces[face as usize].gap + self.scene.approximation
    }

    /// The nearest point of its faces, to within `tolerance`.
    pub fn nearest(&self, point: DVec3, tolerance: f64) -> Option<DVec3> {
        Some(self.frame.point_out(self.scene.nearest(Some(self.instance), point, tolerance).best?.point))
    }

    /// The point of a tile at σ, or if that may be off its face the nearest that is on one.
    pub fn point(&self, tile: &Tile, sigma: DVec2, tolerance: f64) -> Option<DVec3> {
        let point = self.frame.point_out(tile.point(sigma).0);
        if tile.has(self.lump, sigma) { Some(point) } else { self.nearest(point, tolerance) }
    }

    /// How deep a point is in it for certain, beyond the gap there. It is `None` outside.
    pub fn depth(&self, point: DVec3, tolerance: f64) -> Option<f64> {
        self.lump.bounds.contains(self.frame.point_in(point)).then_some(())?;
        let found = self.scene.signed(Some(self.instance), point, tolerance).filter(|found| found.distance < 0.0)?;
        Some(-found.distance - found.error - self.gap(found.face))
    }

    pub fn probes(&self, tolerance: f64) -> Probes {
        let shell = |tile: &Tile| self.lump.face(tile.face).shell;
        let mut tiles: Vec<_> = self.tiling.tiles.iter().map(|tile| (tile, tile.lengths().element_product())).collect();
        tiles.sort_by(|a, b| shell(a.0).cmp(&shell(b.0)).then(b.1.total_cmp(&a.1)));
        let behind = |&(tile, _): &(&Tile, f64)| {
            let (point, normal) = tile.point(tile.onto_face(self.lump, PLACE)?);
            let (point, inward) = (self.frame.point_out(point), self.frame.axes * -normal.try_normalize()?);
            let start = point + (tolerance + 2.0 * self.gap(tile.face)) * inward;
            let inner =
                start + 0.5 * self.scene.hit(Some(self.instance), [start, inward], tolerance)?.distance * inward;
            Some((self.depth(inner, tolerance)?, inner))
        };
        let mut probes = Probes { points: Vec::new(), deepest: 0.0 };
        for tiles in tiles.chunk_by(|a, b| shell(a.0) == shell(b.0)) {
            let deepest = tiles.iter().filter_map(behind).take(TRIED_TILES).max_by(|a, b| a.0.total_cmp(&b.0));
            let points = [deepest.map(|(_, inner)| inner), self.point(tiles[0].0, DVec2::ZERO, tolerance)];
            probes.points.extend(points.into_iter().flatten().map(|point| self.frame.point_in(point)));
            probes.deepest = probes.deepest.max(deepest.map_or(0.0, |(depth, _)| depth));
        }
        probes
    }
}

/// The pairs of first tiles whose boxes come within `reach`.
pub(super) fn near_tiles<'a>(solids: &[Solid<'a>; 2], reach: f64) -> Vec<Tiles<'a>> {
    let is_first_smaller = solids[0].tiling.tiles.len() <= solids[1].tiling.tiles.len();
    let [few, many] = if is_first_smaller { *solids } else { [solids[1], solids[0]] };
    let (frame, mut pairs) = (few.frame.within(many.frame), Vec::new());
    for (tile, bounds) in few.tiling.tiles.iter().zip(&few.tiling.boxes) {
        let (bounds, limit) = (frame.box_out(bounds), (reach, usize::MAX));
        many.tiling.tree.search(
            limit,
            |other| bounds.distance_from(other),
            |(_, item)| {
                let other = &many.tiling.tiles[item];
                pairs.push(if is_first_smaller { [tile, other] } else { [other, tile] });
                limit
            },
        );
    }
    pairs
}

/// The pairs that are left of one when the tile with the greatest of the `costs` is halved across that parameter.
pub(super) fn halved<'a>(solids: &[Solid<'a>; 2], tiles: Tiles<'a>, costs: [DVec2; 2]) -> [Option<Tiles<'a>>; 2] {
    let which = usize::from(costs[1].max_element() > costs[0].max_element());
    let halves = tiles[which].halves(solids[which].lump, costs[which].max_position());
    halves.map(|half| half.map(|half| if which == 0 { [half, tiles[1]] } else { [tiles[0], half] }))
}
