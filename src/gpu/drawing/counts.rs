//! What the device says of a frame.

use bytemuck::{Pod, Zeroable};

/// What a frame took, as [`Drawing::counts`](super::Drawing::counts) has it in 48 bytes.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct FrameCounts {
    /// The quads of each list.
    lists: [u32; 6],
    chunks: u32,
    tiles: u32,
    /// All the quads, with those that did not fit.
    wanted: u32,
    has_stalled: u32,
    round: u32,
    coarsening: f32,
}

impl FrameCounts {
    pub(super) fn start() -> Self {
        Self { coarsening: 1.0, ..Self::zeroed() }
    }

    /// Those of the faces and of the strips that seal them. Lines draw the strips of the edges once more.
    pub fn triangles(&self) -> u64 {
        2 * self.lists.map(u64::from).iter().sum::<u64>()
    }

    /// How many times the camera's pixel error it was drawn to. That is 1 unless the drawing had too little
    /// [room](super::Drawing::reserve), and `None` if even so some of it was left out.
    pub fn coarsening(&self) -> Option<f32> {
        Some(self.coarsening).filter(|own| *own > 0.0)
    }
}
