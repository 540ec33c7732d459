//! The first tiles of a lump: one for each piece that holds some of a face.

use std::ops::Range;

use glam::{DMat3, DVec2, DVec3};
use rayon::prelude::*;

use super::tile::Tile;
use crate::geometry::{Aabb, Bezier, BoxTree, Cone};
use crate::scene::chart::Window;
use crate::scene::faces::nets;
use crate::scene::frame::Frame;
use crate::scene::lump::Lump;
use crate::{Monitor, Result};

/// Gives a cone round the normals of each net of a batch, with no exception at poles. An engine does.
pub(crate) type Cones<'a> = &'a mut (dyn FnMut(&[Bezier]) -> Result<Vec<Cone>> + Send);

#[derive(Debug)]
pub(in crate::scene) struct Tiling {
    pub tiles: Vec<Tile>,
    /// For each, the parameters of what it holds.
    pub held: Vec<Window>,
    pub boxes: Vec<Aabb>,
    /// Where the tiles of each face start, and then their number.
    starts: Vec<usize>,
    pub tree: BoxTree,
    /// The diagonal of a box of points on the faces.
    pub size: f64,
}

impl Tiling {
    /// One for each lump, with one batch for all their cones.
    pub fn of(lumps: &[&Lump], cones: Cones<'_>, monitor: &Monitor) -> Result<Vec<Self>> {
        let of_lump = |lump: &&Lump| {
            let of_face = |face: u32| nets(lump.face(face), &lump.sizing).map(move |own| (face, own));
            let all = (0..lump.faces.len() as u32).into_par_iter().flat_map_iter(of_face);
            monitor.check().map(|()| all.collect::<Vec<_>>())
        };
        let pieces: Vec<_> = lumps.par_iter().map(of_lump).collect::<Result<_>>()?;
        let batch: Vec<_> = pieces.iter().flatten().map(|(_, (net, ..))| net.clone()).collect();
        let all = cones(&batch)?;
        let mut rest = &all[..];
        let cones: Vec<_> = pieces.iter().map(|own| rest.split_off(..own.len()).unwrap_or_default()).collect();
        let tiling = |(lump, pieces, cones): (&&Lump, Vec<_>, &[Cone])| {
            let tiles = (pieces, cones).into_par_iter().filter_map(|((face, (net, chart, held, is_cut)), &cone)| {
                Some((Tile::new(lump, face, net, chart, is_cut, cone)?, held))
            });
            monitor.check().map(|()| Self::new(lump, tiles.unzip()))
        };
        (lumps, pieces, cones).into_par_iter().map(tiling).collect()
    }

    fn new(lump: &Lump, (tiles, held): (Vec<Tile>, Vec<Window>)) -> Self {
        let starts = (0..=lump.faces.len() as u32).map(|face| tiles.partition_point(|tile| tile.face < face)).collect();
        let own = Frame { axes: DMat3::IDENTITY, origin: DVec3::ZERO };
        let boxes: Vec<_> = tiles.iter().map(|tile| tile.bounds(&own)).collect();
        let tree = BoxTree::new(boxes.iter().copied());
        let corners = |tile: &Tile| {
            [DVec2::ONE, -DVec2::ONE, DVec2::new(1.0, -1.0), DVec2::new(-1.0, 1.0)]
                .map(|way| tile.point(tile.polygon.highest(way).1).0)
        };
        let size = Aabb::of_points(tiles.iter().flat_map(corners)).diagonal();
        Self { tiles, held, boxes, starts, tree, size }
    }

    /// The places of a face's tiles.
    pub fn of_face(&self, face: u32) -> Range<usize> {
        self.starts[face as usize]..self.starts[face as usize + 1]
    }
}
