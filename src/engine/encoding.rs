//! Work that is recorded into the caller's encoder, with no readback and no waiting.

use wgpu::{BufferSlice, CommandEncoder};

use super::Engine;
use crate::gpu::{Gpu, PatchBuffer};
use crate::render::View;
use crate::{Error, Result};

/// These are for an engine made by [`with_device`](Self::with_device). Each compiles its kernel on first
/// use, and fails if a buffer is too small, misaligned, shared or lacks `STORAGE` usage.
impl Engine {
    /// Records the computing of a [`PatchBounds`](crate::gpu::PatchBounds) for each patch.
    pub fn encode_bounds(
        &self,
        encoder: &mut CommandEncoder,
        patches: PatchBuffer<'_>,
        bounds: BufferSlice<'_>,
    ) -> Result<()> {
        self.callers_gpu()?.encode_bounds(encoder, patches, bounds)
    }

    /// Records the computing of a [`CullRecord`](crate::render::CullRecord) for each patch. One that f32
    /// cannot settle gets a wider cone or none, and one with unusable points is never culled at all.
    pub fn encode_cull_records(
        &self,
        encoder: &mut CommandEncoder,
        patches: PatchBuffer<'_>,
        records: BufferSlice<'_>,
    ) -> Result<()> {
        self.callers_gpu()?.encode_cull_records(encoder, patches, records)
    }

    /// Records frustum and back-patch culling of `records`.
    ///
    /// `visible` gets a [`Visible`](crate::render::Visible) for each survivor, in no fixed order, and needs
    /// room for all. `draw`, which also needs `COPY_DST` usage, gets the 16 bytes for `draw_indirect`: an
    /// instance for each survivor, and six vertices for each cell of the finest grid among them.
    pub fn encode_culling(
        &self,
        encoder: &mut CommandEncoder,
        view: &View,
        records: BufferSlice<'_>,
        visible: BufferSlice<'_>,
        draw: BufferSlice<'_>,
    ) -> Result<()> {
        self.callers_gpu()?.encode_culling(encoder, view, [records, visible, draw])
    }

    fn callers_gpu(&self) -> Result<&Gpu> {
        self.opened_gpu()
            .filter(|_| self.device_is_callers)
            .ok_or_else(|| Error::invalid("encoding needs an engine made by Engine::with_device"))
    }
}
