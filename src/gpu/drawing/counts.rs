//! What the device says of a frame.

use bytemuck::{Pod, Zeroable};

use super::painter::LISTS;

/// The `Counts` of `draw_lists.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(in crate::gpu) struct Counts {
    pub lists: [u32; LISTS],
    pub chunks: u32,
    pub tiles: u32,
    pub wanted: u32,
    pub has_stalled: u32,
    pub round: u32,
    pub coarsening: f32,
}

impl Counts {
    pub fn start() -> Self {
        Self { coarsening: 1.0, ..Self::zeroed() }
    }
}

/// What a frame took.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FrameCounts {
    /// Those of the faces and of the strips that seal them. Lines draw the strips of the edges once more.
    pub triangles: u64,
    /// How many times the camera's pixel error it was drawn to. That is 1 unless the drawing had too little
    /// [room](super::Drawing::reserve).
    pub coarsening: f32,
    /// False if even so some of it was left out.
    pub is_complete: bool,
}

impl FrameCounts {
    /// From a copy of all of [`Drawing::counts`](super::Drawing::counts). `None` if that has another length.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let Counts { lists, coarsening, .. } = bytemuck::try_pod_read_unaligned(bytes).ok()?;
        let triangles = 2 * lists.map(u64::from).iter().sum::<u64>();
        Some(Self { triangles, coarsening: coarsening.abs(), is_complete: coarsening > 0.0 })
    }

    /// Whether all of it was drawn within the camera's pixel error.
    pub fn is_as_asked(&self) -> bool {
        self.is_complete && self.coarsening == 1.0
    }
}
