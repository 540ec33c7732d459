//! The model as a grid of samples on each piece, cut down to its face, and its pictures.

use crate::brep::Trim;
use crate::{Aabb, Backend, Engine, Piece, Result, Sample};
use glam::{DVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::boundaries::Boundaries;
use super::mask::Mask;
use super::picture::{Picture, Vertex};
use crate::jobs::ListedPiece;

/// About how many samples all the pieces share, and how many cells of masks.
const SAMPLES: usize = 1 << 21;
const CELLS: usize = 1 << 24;

/// The finest cell of a mask, as a share of the model's size. The line of an edge is as wide.
const FINEST: f64 = 1.0 / 1200.0;

const EDGE_COLOR: Vec3 = Vec3::new(24.0, 28.0, 38.0);

struct Sampled {
    half_angle: f64,
    samples: Vec<Sample>,
    mask: Mask,
    /// Whether its face's edges are drawn.
    has_edges: bool,
}

pub struct Scene {
    pieces: Vec<Sampled>,
    edges: Vec<Vec<DVec3>>,
    grid: usize,
}

/// The principal curvature that is greater in size, with its sign, or a curve's curvature.
pub fn sharpest(sample: &Sample) -> Option<f64> {
    sample.principal().map(|[a, b]| if a > -b { a } else { b }).or(sample.curvature())
}

fn place_of(sample: &Sample) -> Vec2 {
    Vec2::from([0, 1].map(|k| sample.local_parameters().get(k).map_or(0.0, |&share| share as f32)))
}

impl Scene {
    /// `None` if there is nothing to draw.
    pub fn new(pieces: &[ListedPiece], boundaries: Boundaries) -> Result<Option<Self>> {
        let trim = |piece: &Piece| {
            boundaries.trimming(piece).map_or(Some(Trim::Inside), |faces| faces.of(piece.source(), piece.domain()))
        };
        let kept: Vec<_> =
            pieces.par_iter().filter_map(|it| Some((it.half_angle, &it.piece, trim(&it.piece)?))).collect();
        if kept.is_empty() {
            return Ok(None);
        }
        // A cut patch may be far larger than its face.
        let sure = kept.iter().filter(|(.., trim)| *trim == Trim::Inside || boundaries.edges.is_empty());
        let points =
            sure.flat_map(|(_, piece, _)| piece.bezier().points()).chain(boundaries.edges.iter().flatten().copied());
        let finest = FINEST * Aabb::of_points(points).diagonal();
        let most = (CELLS / kept.iter().filter(|(.., trim)| *trim == Trim::Cut).count().max(1)).min(CELLS / 64);
        let mask = |&(_, piece, _): &(_, &Piece, _)| {
            boundaries.trimming(piece).map_or_else(Mask::whole, |faces| Mask::of(piece, faces, finest, most))
        };
        let masks: Vec<_> = kept.par_iter().map(mask).collect();

        let grid = (SAMPLES / kept.len()).isqrt().clamp(3, 33);
        let beziers: Vec<_> = kept.iter().map(|(_, piece, _)| piece.bezier()).collect();
        let curvatures = Engine::new(Backend::Cpu)?.curvature(&beziers, grid)?;
        let pieces = kept.iter().zip(masks).zip(curvatures.iter()).map(|((&(half_angle, piece, _), mask), samples)| {
            let has_edges = boundaries.trimming(piece).is_some() && !boundaries.edges.is_empty();
            Sampled { half_angle, samples: samples.collect(), mask, has_edges }
        });
        Ok(Some(Self { pieces: pieces.collect(), edges: boundaries.edges, grid }))
    }

    /// Those that are on their faces.
    pub fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.pieces.iter().flat_map(|piece| piece.samples.iter().filter(|sample| piece.mask.holds(place_of(sample))))
    }

    fn points(&self) -> impl Iterator<Item = DVec3> {
        self.samples().map(Sample::point).chain(self.edges.iter().flatten().copied())
    }

    /// The length of the diagonal of the model's box.
    pub fn size(&self) -> f64 {
        Aabb::of_points(self.points()).diagonal()
    }

    /// `color` gets a piece's half-angle and one of its samples.
    pub fn draw(&self, toward_viewer: DVec3, color: impl Fn(f64, &Sample) -> Vec3) -> Picture {
        let (mut picture, n) = (Picture::new(toward_viewer, self.points()), self.grid);
        // Beyond this, outlines would hide the colours.
        let outlined = self.pieces.len() <= 5000;
        for Sampled { half_angle, samples, mask, has_edges } in &self.pieces {
            let vertex = |sample: &Sample| Vertex {
                point: sample.point(),
                at: place_of(sample),
                normal: sample.normal(),
                color: color(*half_angle, sample),
            };
            let vertices: Vec<Vertex> = samples.iter().map(vertex).collect();
            let darker =
                |ends: [usize; 2], share: f32| ends.map(|k| Vertex { color: vertices[k].color * share, ..vertices[k] });
            if vertices.len() == n {
                (1..n).for_each(|k| picture.line(darker([k - 1, k], 0.85), 5, mask));
                continue;
            }
            for first in (0..n * (n - 1)).filter(|first| first % n < n - 1) {
                picture.triangle([first, first + n, first + n + 1].map(|k| vertices[k]), mask);
                picture.triangle([first, first + n + 1, first + 1].map(|k| vertices[k]), mask);
            }
            for (start, step) in [(0, 1), (n * (n - 1), 1), (0, n), (n - 1, n)].into_iter().filter(|_| outlined) {
                for at in (0..n - 1).map(|k| start + k * step) {
                    picture.line(darker([at, at + step], if *has_edges { 0.75 } else { 0.45 }), 1, mask);
                }
            }
        }
        let (whole, width) = (Mask::whole(), if self.edges.len() <= 5000 { 3 } else { 2 });
        for ends in self.edges.iter().flat_map(|edge| edge.windows(2)) {
            let vertex = |point| Vertex { point, at: Vec2::ZERO, normal: None, color: EDGE_COLOR };
            picture.line([ends[0], ends[1]].map(vertex), width, &whole);
        }
        picture
    }
}
