//! A product as a reader or a builder drafts it.

use std::sync::Arc;

use super::paint::Paint;
use super::tree::Link;
use crate::Piece;
use crate::brep::{Draft, FaceDraft};

/// A part, a subassembly, or both. One that is no node's child stands at the model's origin.
#[derive(Debug, Default)]
pub struct Node {
    pub name: String,
    /// How messages refer to it.
    pub place: String,
    pub pieces: Vec<Piece>,
    pub trimmed_faces: usize,
    pub density: Option<f64>,
    /// It has faces only if they are wanted.
    pub draft: Draft,
    pub children: Vec<Link>,
    /// The files that hold its geometry, each with the names that it may be found by, the likeliest first.
    pub references: Vec<Vec<String>>,
    /// Of two for one occurrence, the first wins.
    pub paints: Vec<Arc<Paint>>,
    /// The occurrences within it that are to be left out, each as the path of a paint.
    pub hidden: Vec<Vec<u64>>,
}

impl Node {
    pub fn new(name: impl Into<String>, place: String) -> Self {
        Self { name: name.into(), place, ..Self::default() }
    }

    /// Adds a face's pieces, and keeps it for the body.
    pub fn add_face(&mut self, face: FaceDraft) {
        self.pieces.extend_from_slice(&face.cover.pieces);
        self.draft.faces.push(face);
    }
}
