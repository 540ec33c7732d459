//! The search for a point of a face that its own solid hides both along and against the pull.
//!
//! A point that faces up is hidden below by its own face, and above only by a face that faces down. So each tile is
//! paired with the tiles over it that may face down, and rays are tried only where their shadows fall on it.

use glam::{DVec2, DVec3};

use super::bench::Bench;
use super::shadow::Beam;
use crate::bernstein::search::{Frontier, Open, Order, Problem, Step};
use crate::scene::tiles::{Tile, dot, middle};

/// A face that leans by fewer radians than this hides nothing. Its draft is not known more closely.
const UPRIGHT: f64 = 1e-4;

/// A point whose normal is at least this far from level needs no ray to show that its own face hides it one way.
const STEEP: f64 = 0.01;

/// Each pair of first tiles is tried. Then there are so many halvings for a face, and so many more for each such pair.
const MOST_HALVINGS: [usize; 2] = [96, 4];

struct Search<'a> {
    bench: Bench<'a>,
    /// The pull, or its opposite.
    up: DVec3,
    margin: f64,
    halvings_left: usize,
    found: Option<DVec3>,
}

/// A tile of the face and one that may hide it, and where to try.
type Pair<'a> = ([&'a Tile; 2], DVec2);

impl<'a> Bench<'a> {
    /// Such a point of the face that has these `tiles`, if one is found. `drafts` has the range of every face.
    pub(super) fn undercut(&self, face: u32, tiles: &'a [Tile], pull: DVec3, drafts: &[[f64; 2]]) -> Option<DVec3> {
        let (margin, [least, greatest]) = (self.clearance(face), drafts[face as usize]);
        let pairs = |sign: f64| {
            let search = Search { bench: *self, up: sign * pull, margin, halvings_left: 0, found: None };
            let mut pairs = Vec::new();
            for tile in tiles.iter().filter(|tile| may_face(tile, sign * pull, -UPRIGHT)) {
                let may_reach = search.beam(tile).may_reach();
                self.tiling.tree.search(
                    (1.0, 0),
                    |bounds| if may_reach(bounds) { 0.0 } else { 1.0 },
                    |(_, item)| {
                        let other = &self.tiling.tiles[item];
                        let leans = drafts[other.face as usize].into_iter().any(|draft| sign * draft < -UPRIGHT);
                        pairs.extend(leans.then_some(([tile, other], DVec2::ZERO)));
                        (1.0, 0)
                    },
                );
            }
            (search, pairs)
        };
        // An upright face is searched both ways, since either may show the smaller place.
        let signs = [(1.0, greatest >= -UPRIGHT), (-1.0, least <= UPRIGHT)];
        signs.into_iter().filter(|(_, is_due)| *is_due).find_map(|(sign, _)| {
            let (mut search, pairs) = pairs(sign);
            let pairs: Vec<_> =
                pairs.into_iter().filter_map(|mut pair| search.bound(&mut pair).map(|_| pair)).collect();
            search.halvings_left = MOST_HALVINGS[0] + MOST_HALVINGS[1] * pairs.len();
            Frontier::new().search_all(&mut search, pairs);
            search.found
        })
    }
}

/// Whether a tile may have a draft of at least `angle`, which is small.
fn may_face(tile: &Tile, up: DVec3, angle: f64) -> bool {
    tile.cone().draft(up)[1] >= angle && {
        let normals = tile.normals().vector;
        let height = dot(normals, tile.frame.vector_in(up).to_array());
        let top = height.value + tile.polygon.highest(height.slope).0 + height.rest.element_sum();
        top >= angle
            * if angle > 0.0 { normals[2].least().max(0.0) } else { normals.iter().map(|own| own.most()).sum() }
    }
}

impl<'a> Search<'a> {
    fn beam(&self, from: &'a Tile) -> Beam<'a> {
        // Rays start clear of the face, so that an upright one is under what overhangs it.
        Beam { from, shift: 2.0 * self.margin * from.normal(), along: self.up, spread: 0.0, length: 0.0 }
    }

    fn hidden_point(&self, tile: &Tile, sigma: DVec2) -> Option<DVec3> {
        let (_, [point, normal]) = self.bench.on_face(tile, sigma)?;
        let is_hidden = |way: DVec3| {
            normal.dot(way) < -STEEP
                || self.bench.cast(point + 2.0 * self.margin * normal, way).is_some_and(|(_, cosine)| cosine < 0.0)
        };
        (is_hidden(self.up) && is_hidden(-self.up)).then_some(point)
    }
}

impl<'a> Problem for Search<'a> {
    type Cell = Pair<'a>;

    const ORDER: Order = Order::BreadthFirst;

    fn bound(&mut self, ([tile, other], place): &mut Pair<'a>) -> Option<f64> {
        let is_before = other.support(tile.normal()) + tile.support(-tile.normal()) > self.margin;
        let may_hide = (is_before || tile.normal().dot(self.up) < 0.0) && may_face(other, -self.up, UPRIGHT);
        let shadow =
            (may_hide && may_face(tile, self.up, -UPRIGHT)).then(|| self.beam(tile).shadow(other, self.margin))?;
        *place = middle(&shadow)?;
        Some(0.0)
    }

    fn test(&mut self, Open { cell: (tiles, place), .. }: Open<Pair<'a>>, _: usize) -> Step<Pair<'a>> {
        let along = Some(self.up).filter(|up| tiles[0].normal().dot(*up) > STEEP);
        let aimed = || self.hidden_point(tiles[0], self.bench.aimed(tiles, along)?);
        self.found = self.hidden_point(tiles[0], place).or_else(aimed);
        if self.found.is_some() {
            return Step::Stop;
        } else if self.halvings_left == 0 {
            return Step::Leaf;
        }
        self.halvings_left -= 1;
        let (which, k) = self.beam(tiles[0]).worse(tiles[1], self.margin);
        let with = |half: &'a Tile| (if which == 0 { [half, tiles[1]] } else { [tiles[0], half] }, place);
        tiles[which].halves(self.bench.lump, k).map(|half| half.map(with)).into()
    }
}
