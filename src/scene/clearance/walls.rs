//! Clearing a tile against the whole cylinder, cone, sphere or torus that a face of the other solid lies on.

use rustc_hash::FxHashMap;

use super::quadric::{Form, Quadric};
use super::solid::{Solid, Tiles};
use crate::scene::tiles::Tile;

/// What has been found of one pair of solids, for heights that do not rise.
pub(super) struct Walls<'a, 'b> {
    solids: &'b [Solid<'a>; 2],
    /// By the solid and the face that have the quadric, and the other's plane face or else its tile.
    known: FxHashMap<(usize, u32, *const Tile), bool>,
}

impl<'a, 'b> Walls<'a, 'b> {
    pub fn new(solids: &'b [Solid<'a>; 2]) -> Self {
        Self { solids, known: FxHashMap::default() }
    }

    /// Whether either of two first tiles is at least `height` in front of the other's quadric. That may be negative.
    pub fn parts(&mut self, tiles: Tiles<'a>, height: f64) -> bool {
        (0..2).any(|k| {
            let ([wall, other], tile) = ([self.solids[k], self.solids[1 - k]], tiles[1 - k]);
            let Form::Round(own) = wall.form(tiles[k].face) else { return false };
            let quadric = own.out_of(&wall.frame.within(other.frame));
            let form = if own.is_convex() { other.form(tile.face) } else { Form::Other };
            let stands_for = if let Form::Plane { .. } = form {
                &other.tiling.tiles[other.tiling.of_face(tile.face).start]
            } else {
                tile
            };
            let keeps = |quadric: Quadric, height: f64| match form {
                Form::Plane { origin, normal, error } => {
                    let height = height + 2.0 * error + other.gap(tile.face);
                    quadric.keeps_face(other.lump, tile.face, [origin, normal], own.sense, height)
                }
                _ => quadric.keeps(tile.net.controls(), tile.net.degrees(), own.sense, height),
            };
            *self.known.entry((k, tiles[k].face, stands_for)).or_insert_with(|| {
                keeps(quadric, height + own.error) && quadric.core(-height).is_none_or(|core| keeps(core, 0.0))
            })
        })
    }
}
