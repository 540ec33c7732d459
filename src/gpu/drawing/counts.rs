//! What the device says of a frame.

use bytemuck::{Pod, Zeroable};

/// What a frame took, as [`Drawing::counts`](super::Drawing::counts) has it in 32 bytes.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct FrameCounts {
    chunks: u32,
    tiles: u32,
    of_faces: u32,
    of_edges: u32,
    wanted: u32,
    has_stalled: u32,
    round: u32,
    coarsening: f32,
}

impl FrameCounts {
    pub(super) const START: Self =
        Self { chunks: 0, tiles: 0, of_faces: 0, of_edges: 0, wanted: 0, has_stalled: 0, round: 0, coarsening: 1.0 };

    /// Those of the faces and of the strips that seal them. Lines draw the strips of the edges once more.
    pub fn triangles(&self) -> u64 {
        2 * (u64::from(self.of_faces) + u64::from(self.of_edges))
    }

    /// How many times the camera's pixel error it was drawn to. That is 1 unless the drawing had too little
    /// [room](super::Drawing::reserve), and `None` if even so some of it was left out.
    pub fn coarsening(&self) -> Option<f32> {
        Some(self.coarsening).filter(|own| *own > 0.0)
    }
}
