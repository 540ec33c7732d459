//! The boundaries of the models' trimmed faces.
//!
//! The files are read a second time for these, so that asking for a page changes no row and no exit status.

use std::collections::HashMap;
use std::path::Path;

use crate::Piece;
use crate::brep::{Edge, Trimming};
use crate::formats::{Format, ReadOptions, read};
use crate::jobs::ReadFile;
use glam::{DAffine3, DVec3};
use rayon::prelude::*;

/// More edges than this would only darken a picture.
const MOST_EDGES: usize = 300_000;

/// A chord may miss its edge by this share of the edge's size.
const SAG: f64 = 1e-3;

#[derive(Default)]
pub struct Boundaries {
    /// By the name of the file that a face is in.
    trimmings: HashMap<String, Trimming>,
    /// At every placement. A seam is not among them.
    pub edges: Vec<Vec<DVec3>>,
}

impl Boundaries {
    /// A pipe cannot be read again, and its patches stay whole. Unless `placed`, each part is in its own coordinates.
    pub fn read(files: &[ReadFile], options: &ReadOptions, placed: bool) -> Self {
        let may_trim = |format: &Format| matches!(format, Format::Step | Format::Iges | Format::Obj | Format::Geomdl);
        let files = files.par_iter().filter(|file| may_trim(&file.format) && Path::new(&file.name).is_file());
        let models: Vec<_> = files.filter_map(|file| read(&file.name, &options.clone().faces(true)).ok()).collect();
        let (mut boundaries, mut parts) = (Self::default(), Vec::new());
        for model in models.iter().filter(|model| model.trimmed_faces() > 0) {
            let trimming = model.trimming();
            for (part, body) in model.parts().iter().filter_map(|part| Some((part, part.body()?))) {
                let file = body.faces().first().map(|face| face.source().file().to_owned());
                boundaries.trimmings.extend(file.map(|file| (file, trimming.clone())));
                parts.push((body.edges(), if placed { part.placements() } else { &[DAffine3::IDENTITY] }));
            }
        }
        if parts.iter().map(|(edges, placements)| edges.len() * placements.len()).sum::<usize>() <= MOST_EDGES {
            for (edges, placements) in parts {
                for points in edges.iter().filter(|edge| !matches!(edge.faces(), [a, b] if a == b)).map(polyline) {
                    let moved = |map: &DAffine3| points.iter().map(|&point| map.transform_point3(point)).collect();
                    boundaries.edges.extend(placements.iter().map(moved));
                }
            }
        }
        boundaries
    }

    /// `None` unless the piece is from a model with trimmed faces.
    pub fn trimming(&self, piece: &Piece) -> Option<&Trimming> {
        self.trimmings.get(piece.source().file())
    }
}

fn polyline(edge: &Edge) -> Vec<DVec3> {
    // A prime number of steps to begin with is not fooled by an edge that repeats itself.
    const FIRST_STEPS: u8 = 7;
    const LEAST_STEP: f64 = 1e-3;
    let at = |share: f64| (share, edge.point(share));
    let mut ahead: Vec<_> = (0..=FIRST_STEPS).rev().map(|k| at(f64::from(k) / f64::from(FIRST_STEPS))).collect();
    let size = ahead.iter().map(|(_, point)| point.distance(ahead[0].1)).fold(0.0, f64::max);
    let mut points = Vec::new();
    while let [.., (end, to), (start, from)] = ahead[..] {
        let middle = at(0.5 * (start + end));
        if end - start > LEAST_STEP
            && (middle.1 - from).reject_from_normalized((to - from).normalize_or_zero()).length() > SAG * size
        {
            ahead.insert(ahead.len() - 1, middle);
        } else {
            points.extend(ahead.pop().map(|(_, point)| point));
        }
    }
    points.push(ahead[0].1);
    points
}
