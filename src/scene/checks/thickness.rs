//! The search for the shortest run of a face's inward normal to a wall that faces the other way.
//!
//! Each tile is paired with those behind it that may face away. The pairs with the least bound on their runs go first,
//! and a ray is tried where that bound is met. Between flat faces that is the answer.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4, PI, TAU};

use glam::{DVec2, DVec3};

use super::bench::Bench;
use super::shadow::Beam;
use crate::bernstein::search::{Frontier, Open, Order, Problem, Step};
use crate::scene::tiles::{Tile, middle};

/// A pair is searched only if it may have a run under this share of the best.
const GAIN: f64 = 0.995;

/// A wall at exactly 45°, as a chamfer is, counts in spite of so much rounding.
const ROUNDING: f64 = 1e-6;

/// The least run is often at a boundary, where rays graze the next face. They are tried these shares of the way in.
const INSETS: [f64; 3] = [1e-3, 0.03, 1.0];

/// A curved face starts with a grid of about so many rays, since its bounds are loose until it has been halved often.
const FIRST_RAYS: usize = 36;

/// A curved first tile is paired with about the nearest so many, since its rays may fan out over all of the solid.
const MOST_PARTNERS: usize = 48;

/// The most halvings for a face, and so many more for each of its pieces.
const MOST_HALVINGS: [usize; 2] = [64, 2];

/// If those run out, the best point is moved downhill in steps that start at half its tile, and are halved where no way
/// leads down. So many rounds are taken, each of which tries every way.
const POLISHES: usize = 12;
const WAYS: u8 = 8;

struct Search<'a> {
    bench: Bench<'a>,
    margin: f64,
    /// The shortest run so far, and where it starts.
    run: f64,
    start: Option<(&'a Tile, DVec2, DVec3)>,
    halvings_left: usize,
}

#[derive(Clone, Copy)]
struct Pair<'a> {
    tiles: [&'a Tile; 2],
    /// Where the run is likely to be least, and the middle of where there may be one.
    places: [DVec2; 2],
}

impl<'a> Bench<'a> {
    /// The shortest run that is found from the face which has these `tiles`, and where it starts.
    pub(super) fn thickness(&self, face: u32, tiles: &'a [Tile]) -> Option<(f64, DVec3)> {
        let halvings_left = MOST_HALVINGS[0] + MOST_HALVINGS[1] * tiles.len();
        let mut search =
            Search { bench: *self, margin: self.clearance(face), run: f64::INFINITY, start: None, halvings_left };
        for tile in tiles {
            let count = if tile.spread() <= ROUNDING { 1 } else { (FIRST_RAYS / tiles.len()).isqrt().max(1) };
            let place = |k: usize| (2 * k + 1) as f64 / count as f64 - 1.0;
            (0..count * count).for_each(|k| _ = search.try_at(tile, DVec2::new(place(k / count), place(k % count))));
        }
        let mut pairs = Vec::new();
        for (tile, own) in tiles.iter().zip(&self.tiling.boxes[self.tiling.of_face(face)]) {
            let (may_reach, limit) = (search.beam(tile, self.tiling.size).may_reach(), (GAIN * search.run, 0));
            let bound = |bounds: &_| if may_reach(bounds) { own.distance_from(bounds) } else { f64::INFINITY };
            let most = pairs.len() + if tile.spread() <= ROUNDING { usize::MAX / 2 } else { MOST_PARTNERS };
            self.tiling.tree.search(limit, bound, |(_, item)| {
                let tiles = [tile, &self.tiling.tiles[item]];
                pairs.extend(may_face_away(tiles).then_some(Pair { tiles, places: [DVec2::ZERO; 2] }));
                if pairs.len() < most { limit } else { (0.0, 0) }
            });
        }
        Frontier::new().search_all(&mut search, pairs);
        if search.halvings_left == 0 {
            search.polish(tiles);
        }
        search.start.map(|(.., point)| (search.run, point))
    }
}

/// Whether a normal of the second may be within 45° of an inward normal of the first.
fn may_face_away([tile, other]: [&Tile; 2]) -> bool {
    -tile.normal().dot(other.normal()) >= (FRAC_PI_4 + ROUNDING + tile.spread() + other.spread()).min(PI).cos()
}

impl<'a> Search<'a> {
    fn beam(&self, from: &'a Tile, length: f64) -> Beam<'a> {
        Beam { from, shift: DVec3::ZERO, along: -from.normal(), spread: from.spread(), length: length.min(self.run) }
    }

    /// Whether there is a run from that point, which is kept if it is the shortest.
    fn try_at(&mut self, tile: &'a Tile, sigma: DVec2) -> bool {
        let Some((sigma, [point, normal])) = self.bench.on_face(tile, sigma) else { return false };
        let hit = self.bench.cast(point - self.margin * normal, -normal);
        let Some((depth, _)) = hit.filter(|(_, cosine)| *cosine >= FRAC_1_SQRT_2 - ROUNDING) else { return false };
        if depth + self.margin < self.run {
            (self.run, self.start) = (depth + self.margin, Some((tile, sigma, point)));
        }
        true
    }

    /// A search by compass, within the first tile that has the best point.
    fn polish(&mut self, roots: &'a [Tile]) {
        let Some((tile, sigma, _)) = self.start else { return };
        let at = tile.chart.parameters(0.5 + 0.5 * sigma);
        let places = roots.iter().map(|root| (root, 2.0 * root.chart.share(at) - 1.0));
        let Some((root, mut sigma)) = places.min_by(|a, b| a.1.abs().max_element().total_cmp(&b.1.abs().max_element()))
        else {
            return;
        };
        let mut step = (tile.chart.step / root.chart.step).abs().min(DVec2::ONE);
        for _ in 0..POLISHES {
            let (before, from) = (self.run, sigma);
            for way in 0..WAYS {
                let next = from + DVec2::from_angle(TAU * f64::from(way) / f64::from(WAYS)) * step;
                let (known, next) =
                    (self.run, next.clamp(DVec2::splat(INSETS[0] - 1.0), DVec2::splat(1.0 - INSETS[0])));
                if self.try_at(root, next) && self.run < known {
                    sigma = next;
                }
            }
            step *= if self.run < GAIN * before { 1.0 } else { 0.5 };
        }
    }

    /// The beam from the first tile, as far as the second.
    fn beam_to(&self, [tile, other]: [&'a Tile; 2]) -> Beam<'a> {
        let reach =
            |own: &Tile| own.net.points().map(|point| point.distance_squared(own.centre)).fold(0.0, f64::max).sqrt();
        let beam = self.beam(tile, tile.centre.distance(other.centre) + reach(tile) + reach(other));
        let deepest = (other.support(beam.along) + tile.support(-beam.along)) / beam.spread.cos();
        Beam { length: if beam.spread < 1.0 { beam.length.min(deepest) } else { beam.length }, ..beam }
    }
}

impl<'a> Problem for Search<'a> {
    type Cell = Pair<'a>;

    const ORDER: Order = Order::BestFirst;

    fn bound(&mut self, pair: &mut Pair<'a>) -> Option<f64> {
        let [tile, other] = pair.tiles;
        may_face_away(pair.tiles).then_some(())?;
        let beam = Some(self.beam_to(pair.tiles)).filter(|beam| beam.length > self.margin)?;
        let shadow = Some(beam.shadow(other, self.margin)).filter(|shadow| !shadow.is_empty())?;
        let least_along = |way: DVec3| {
            let slope = tile.slope(way);
            let top =
                shadow.iter().fold(shadow[0], |best, &at| if at.dot(slope) > best.dot(slope) { at } else { best });
            let slack = tile.slack(way).element_sum() + slope.abs().dot(tile.polygon.blur);
            let apart = -other.support(-way) - (tile.on_plate(top).dot(way) + slack).min(tile.support(way));
            (apart.max(0.0) / (way.dot(beam.along) + beam.spread).clamp(f64::MIN_POSITIVE, 1.0), top)
        };
        let (run, top) = least_along(other.normal());
        let run = run.max(least_along(beam.along).0);
        pair.places = [top, middle(&shadow)?];
        (run < GAIN * self.run).then_some(-run)
    }

    fn test(
        &mut self,
        Open { cell: pair @ Pair { tiles, places }, bound, .. }: Open<Pair<'a>>,
        _: usize,
    ) -> Step<Pair<'a>> {
        if -bound < GAIN * self.run {
            // Where a shadow is blurred, a corner of it is no better than its middle.
            let is_flat = tiles.iter().all(|tile| tile.spread() <= ROUNDING);
            let insets = &INSETS[if is_flat { 0 } else { 1 }..];
            insets.iter().any(|&inset| self.try_at(tiles[0], places[0].lerp(places[1], inset)));
        }
        if -bound < GAIN * self.run {
            self.bench.aimed(tiles, None).into_iter().for_each(|sigma| _ = self.try_at(tiles[0], sigma));
        }
        if -bound >= GAIN * self.run {
            return Step::Stop;
        } else if self.halvings_left == 0 {
            return Step::Leaf;
        }
        self.halvings_left -= 1;
        let (which, k) = self.beam_to(tiles).worse(tiles[1], self.margin);
        let with =
            |half: &'a Tile| Pair { tiles: if which == 0 { [half, tiles[1]] } else { [tiles[0], half] }, ..pair };
        tiles[which].halves(self.bench.lump, k).map(|half| half.map(with)).into()
    }
}
