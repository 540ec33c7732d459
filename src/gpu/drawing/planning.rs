//! A scene on a device, and recording its frames.

use std::fmt;

use glam::DVec3;
use wgpu::BufferUsages as Usage;

use super::counts::Counts;
use super::frame::Frame;
use super::layouts::{Planners, group};
use super::lookup::{self, lookup};
use super::painter::{LISTS, Painter};
use crate::gpu::device::{Device, buffer_with, guarded};
use crate::render::Camera;
use crate::scene::drawn::Drawn;
use crate::{Error, Result};

/// One instance of a draw has so many quads. As in the shaders.
const QUADS_AN_INSTANCE: u16 = 256;
const WORKGROUP: u32 = 64;
const MOST_WORKGROUPS: u32 = 65_535;

/// The bytes of a chunk, a tile and a quad, and how many of each there is room for beyond what a whole view takes.
const SIZES: [u64; 3] = [8, 32, 4];
const SPARE: [u64; 3] = [0, 2048, 16_384];

/// The bytes of the arguments of a dispatch, and of each draw after it.
const DISPATCH: u64 = 12;
const DRAW: usize = 20;

/// A scene on a device, with room for the plan of one frame. [`Engine::drawing`](crate::Engine::drawing) makes one.
///
/// For each frame, [`plan`](Self::plan) it and then [`draw`](Self::draw) it. Neither reads anything back, waits, or takes
/// longer for more faces. `docs/drawing.md` has an example, and says what is promised.
pub struct Drawing {
    device: wgpu::Device,
    planners: Planners,
    /// The scene's middle and its diagonal.
    place: (DVec3, f64),
    instances: u32,
    /// The chunks, tiles and quads of a whole view.
    needs: [u64; 3],
    fixed: Fixed,
    room: Room,
}

struct Fixed {
    frame: wgpu::Buffer,
    vectors: wgpu::Texture,
    trims: wgpu::Texture,
    counts: wgpu::Buffer,
    arguments: wgpu::Buffer,
    indices: wgpu::Buffer,
}

struct Room {
    /// How many chunks, tiles and quads.
    sizes: [u32; 3],
    planning: wgpu::BindGroup,
    arguments: wgpu::BindGroup,
    painting: wgpu::BindGroup,
}

impl Drawing {
    pub(crate) fn new(
        Device { raw: device, queue, .. }: &Device,
        planners: Planners,
        drawn: &Drawn,
        place: (DVec3, f64),
    ) -> Result<Self> {
        let needs = [drawn.chunks as u64, drawn.cells as u64, drawn.quads as u64];
        let indices: Vec<_> =
            (0..QUADS_AN_INSTANCE).flat_map(|quad| [0, 1, 2, 2, 1, 3].map(|own| 4 * quad + own)).collect();
        guarded(device, || {
            let counted = Usage::STORAGE | Usage::UNIFORM | Usage::COPY_DST | Usage::COPY_SRC;
            let fixed = Fixed {
                frame: empty(device, size_of::<Frame>() as u64, Usage::UNIFORM | Usage::COPY_DST),
                vectors: lookup(device, queue, &drawn.vectors)?,
                trims: lookup(device, queue, &drawn.trims)?,
                counts: empty(device, size_of::<Counts>() as u64, counted),
                arguments: empty(device, DISPATCH + (DRAW * LISTS) as u64, Usage::STORAGE | Usage::INDIRECT),
                indices: buffer_with(device, bytemuck::cast_slice(&indices), Usage::INDEX)?,
            };
            let room = Room::new(device, &planners, &fixed, needs, 1.0);
            Ok(Self { device: device.clone(), planners, place, instances: drawn.instances as u32, needs, fixed, room })
        })
    }

    /// Makes room for `factor` times as many triangles as it starts with, or for all that the device allows.
    ///
    /// It starts with room for a whole view at half a pixel on a 4K screen. A frame that needs more is drawn more coarsely,
    /// and its [counts](Self::counts) say so. The last plan is lost. Fails if the factor is not above 0, or if the device
    /// is out of memory.
    pub fn reserve(&mut self, factor: f64) -> Result<()> {
        (factor > 0.0)
            .then_some(())
            .ok_or_else(|| Error::invalid(format!("the factor is {factor}, but must be above 0")))?;
        self.room =
            guarded(&self.device, || Ok(Room::new(&self.device, &self.planners, &self.fixed, self.needs, factor)))?;
        Ok(())
    }

    /// Records the compute pass that culls the scene and cuts what is left into triangles. It replaces the last plan, in
    /// the encoder's order, so one encoder can plan and draw several views in turn.
    ///
    /// Fails if the camera is not valid.
    pub fn plan(&self, encoder: &mut wgpu::CommandEncoder, camera: &Camera) -> Result<()> {
        let (Self { planners, fixed, room, instances, .. }, [chunks, tiles, quads]) = (self, self.room.sizes);
        let frame = Frame {
            instances: *instances,
            room: [chunks, tiles, quads, 0],
            ..Frame::new(camera, self.place.0, self.place.1)?
        };
        guarded(&self.device, || {
            let bytes = [bytemuck::bytes_of(&frame), bytemuck::bytes_of(&Counts::start())].concat();
            let given = buffer_with(&self.device, &bytes, Usage::COPY_SRC)?;
            encoder.copy_buffer_to_buffer(&given, 0, &fixed.frame, 0, fixed.frame.size());
            encoder.copy_buffer_to_buffer(&given, fixed.frame.size(), &fixed.counts, 0, fixed.counts.size());
            let descriptor = wgpu::ComputePassDescriptor { label: Some("hodograph planning"), ..Default::default() };
            let (mut pass, groups) = (encoder.begin_compute_pass(&descriptor), instances.div_ceil(WORKGROUP));
            pass.set_bind_group(0, &room.planning, &[]);
            pass.set_pipeline(&planners.cull);
            pass.dispatch_workgroups(groups.min(MOST_WORKGROUPS), groups.div_ceil(MOST_WORKGROUPS), 1);
            // The second plan has no workgroups unless the first did not fit.
            for pipeline in [&planners.plan, &planners.plan, &planners.spread] {
                pass.set_pipeline(&planners.settle);
                pass.set_bind_group(1, &room.arguments, &[]);
                pass.dispatch_workgroups(1, 1, 1);
                pass.set_pipeline(pipeline);
                pass.dispatch_workgroups_indirect(&fixed.arguments, 0);
            }
            Ok(())
        })
    }

    /// Records six draws of the last plan, into a pass whose viewport is the camera's. A plan may be drawn by several
    /// painters, all from the same engine.
    ///
    /// It sets the pipeline, the index buffer and bind group 0. Any other groups must be set already.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, painter: &Painter) {
        pass.set_bind_group(0, &self.room.painting, &[]);
        pass.set_index_buffer(self.fixed.indices.slice(..), wgpu::IndexFormat::Uint16);
        for (pipeline, offset) in painter.pipelines.iter().zip((DISPATCH..).step_by(DRAW)) {
            pass.set_pipeline(pipeline);
            pass.draw_indexed_indirect(&self.fixed.arguments, offset);
        }
    }

    /// The buffer that has the [counts](super::FrameCounts::from_bytes) of the last plan. It can be copied from, and its
    /// size and layout may change.
    pub fn counts(&self) -> &wgpu::Buffer {
        &self.fixed.counts
    }

    /// How many bytes its buffers have.
    pub fn bytes(&self) -> u64 {
        let Fixed { frame, vectors, trims, counts, arguments, indices } = &self.fixed;
        let planned = self.room.sizes.into_iter().zip(SIZES).map(|(count, size)| u64::from(count) * size);
        let buffers = [frame, counts, arguments, indices].map(wgpu::Buffer::size);
        buffers.into_iter().chain([vectors, trims].map(lookup::bytes)).chain(planned).sum()
    }
}

fn empty(device: &wgpu::Device, size: u64, usage: Usage) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor { label: Some("hodograph"), size, usage, mapped_at_creation: false })
}

impl Room {
    fn new(device: &wgpu::Device, planners: &Planners, fixed: &Fixed, needs: [u64; 3], factor: f64) -> Self {
        let limits = device.limits();
        // The shaders count in 32 bits, and go on counting what does not fit.
        let most = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 30);
        let wanted = |k: usize| needs[k].saturating_add(SPARE[k]) as f64 * if k == 0 { 1.0 } else { factor };
        let sizes = [0, 1, 2].map(|k| (wanted(k) as u64).min(most / SIZES[k]).max(1));
        let planned = [0, 1, 2].map(|k| empty(device, sizes[k] * SIZES[k], Usage::STORAGE));
        let views = [&fixed.vectors, &fixed.trims].map(|own| own.create_view(&Default::default()));
        let [chunks, tiles, quads] = &planned.each_ref().map(wgpu::Buffer::as_entire_binding);
        let [frame, counts, arguments] =
            &[&fixed.frame, &fixed.counts, &fixed.arguments].map(wgpu::Buffer::as_entire_binding);
        let [vectors, trims] = &views.each_ref().map(wgpu::BindingResource::TextureView);
        Self {
            sizes: sizes.map(|own| own as u32),
            planning: group(device, &planners.planning, &[frame, vectors, counts, tiles, quads, trims, chunks]),
            arguments: group(device, &planners.arguments, &[arguments]),
            painting: group(device, &planners.painting, &[frame, vectors, counts, tiles, quads, trims]),
        }
    }
}

impl fmt::Debug for Drawing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Drawing").field("bytes", &self.bytes()).finish_non_exhaustive()
    }
}
