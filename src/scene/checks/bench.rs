//! A lump with its tiles, and rays from its faces.

use glam::{DVec2, DVec3};

use crate::scene::leaf::Form;
use crate::scene::lump::Lump;
use crate::scene::prepared::Prepared;
use crate::scene::tiles::{Tile, Tiling, middle};

/// What is narrower than this share of a solid's diagonal, besides its gaps, hides nothing and is no wall. It is the
/// default tolerance of a ray, and well above the rounding of files.
const NEGLIGIBLE: f64 = 1e-5;

/// Where the faces of one lump are checked. All is in the lump's coordinates.
#[derive(Clone, Copy)]
pub(super) struct Bench<'a> {
    pub scene: &'a Prepared,
    /// Any instance of it.
    pub instance: usize,
    pub lump: &'a Lump,
    pub tiling: &'a Tiling,
}

impl Bench<'_> {
    /// How far from a face a point must be to be clear of it.
    pub fn clearance(&self, face: u32) -> f64 {
        NEGLIGIBLE * self.tiling.size + 2.0 * self.lump.faces[face as usize].gap + self.scene.approximation
    }

    /// A σ near that one which is on a tile's face for certain, with its point and unit normal.
    pub fn on_face(&self, tile: &Tile, sigma: DVec2) -> Option<(DVec2, [DVec3; 2])> {
        let sigma = tile.onto_face(self.lump, sigma)?;
        let (point, normal) = tile.point(sigma);
        Some((sigma, [point, normal.try_normalize()?]))
    }

    /// Where on the first tile a point of the second's face is seen, `along` a direction or else along the normal. So a
    /// small face is found from a large one.
    pub fn aimed(&self, [tile, other]: [&Tile; 2], along: Option<DVec3>) -> Option<DVec2> {
        tile.under(self.on_face(other, middle(&other.polygon.places())?)?.1[0], along)
    }

    /// How far a ray goes to its first face, and the cosine between it and the outward normal there. One that first
    /// comes to an edge shows nothing.
    pub fn cast(&self, start: DVec3, along: DVec3) -> Option<(f64, f64)> {
        let (frame, tolerance) = (&self.scene.instances[self.instance].frame, NEGLIGIBLE * self.tiling.size);
        let along = frame.axes * along;
        let hit = self.scene.hit(Some(self.instance), [frame.point_out(start), along], tolerance)?;
        let is_clean = hit.error <= tolerance && !matches!(hit.site.leaf.form, Form::Edge(_));
        is_clean.then(|| (hit.distance, hit.normal.dot(along)))
    }
}

/// Under so many times the length of a first tile's normal, a tile is beside a pole. Halving it halves this too.
pub(super) fn floor(tile: &Tile, share: f64) -> f64 {
    let places = [DVec2::ZERO, DVec2::ONE, -DVec2::ONE];
    share * places.map(|sigma| tile.point(sigma).1.length()).into_iter().fold(0.0, f64::max)
}
