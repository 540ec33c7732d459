//! Drawing a picture on a device, a window at a time, and reading it back.

use glam::{DVec2, DVec3, UVec2};
use wgpu::TextureFormat;

use super::counts::FrameCounts;
use super::lookup::texture;
use super::painter::{Painter, PainterOptions};
use super::planning::Drawing;
use crate::gpu::device::{Device, failure, guarded};
use crate::render::{Camera, Picture, Shot, Sight};
use crate::{Monitor, Result};

pub(in crate::gpu) const BUFFERS: &str = include_str!("../../../shaders/draw_buffers.wgsl");

/// A window has at most so many pixels each way, which keeps its buffers to 32 MiB and its work far from any watchdog.
const WINDOW: u32 = 1024;

/// A window that does not fit is drawn again with so many times the room, up to so many times.
const MORE_ROOM: f64 = 8.0;
const MOST_TRIES: i32 = 4;

const DEPTH: TextureFormat = TextureFormat::Depth32Float;

/// The two passes of a picture.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layer {
    Colors,
    Sights,
}

impl Layer {
    fn formats(self) -> &'static [TextureFormat] {
        match self {
            Self::Colors => &[TextureFormat::Rgba8UnormSrgb],
            Self::Sights => &[TextureFormat::Rgba32Float, TextureFormat::Rgba32Uint],
        }
    }

    fn samples(self) -> u32 {
        if self == Self::Colors { 4 } else { 1 }
    }

    pub fn options(self) -> PainterOptions {
        let targets: Vec<_> = self.formats().iter().map(|&format| Some(format.into())).collect();
        let options = match self {
            Self::Colors => PainterOptions::lit(self.formats()[0], DEPTH),
            Self::Sights => PainterOptions::with_shader(BUFFERS, "sight", &targets, DEPTH),
        };
        options.reversed_depth(true).samples(self.samples())
    }
}

pub(crate) struct Offscreen<'a> {
    pub device: &'a Device,
    pub drawing: Drawing,
    pub shot: &'a Shot,
    /// The middle of the scene.
    pub centre: DVec3,
    pub monitor: &'a Monitor,
}

impl Offscreen<'_> {
    /// Fills in one layer of a picture, which has room for it.
    pub fn draw(&mut self, layer: Layer, painter: &Painter, picture: &mut Picture) -> Result<()> {
        let (whole, camera, mut tries) =
            (UVec2::from(self.shot.wanted.size), self.shot.camera(layer == Layer::Colors), 0);
        let starts = |k: usize| (0..whole[k]).step_by(WINDOW as usize);
        for corner in starts(1).flat_map(|y| starts(0).map(move |x| UVec2::new(x, y))) {
            let size = (whole - corner).min(UVec2::splat(WINDOW));
            let (counts, planes) = loop {
                self.monitor.check()?;
                let drawn = self.window(layer, painter, &camera.window(corner.into(), size.into()))?;
                if drawn.0.is_as_asked() || tries == MOST_TRIES {
                    break drawn;
                }
                tries += 1;
                self.drawing.reserve(MORE_ROOM.powi(tries))?;
            };
            if !counts.is_as_asked() {
                picture.fault = Some("the device has no room for the triangles that the pixel error needs");
            }
            picture.triangles += if layer == Layer::Colors { counts.triangles } else { 0 };
            for at in (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y))) {
                let (from, pixel) = ((at.y * WINDOW + at.x) as usize, corner + at);
                let to = pixel.y as usize * whole.x as usize + pixel.x as usize;
                match layer {
                    Layer::Colors => picture.colors[to].copy_from_slice(&planes[0][4 * from..][..3]),
                    Layer::Sights => {
                        picture.sights[to] = self.sight(pixel, [0, 1].map(|k| &planes[k][16 * from..][..16]))
                    }
                }
            }
        }
        Ok(())
    }

    fn sight(&self, pixel: UVec2, [place, names]: [&[u8]; 2]) -> Option<Sight> {
        let ([normal @ .., toward], [names @ .., is_drawn]): ([f32; 4], [u32; 4]) =
            (bytemuck::pod_read_unaligned(place), bytemuck::pod_read_unaligned(names));
        (is_drawn == 1).then(|| {
            let [origin, way] = self.shot.ray(pixel.as_dvec2() + DVec2::splat(0.5));
            Sight { distance: (self.centre - origin).dot(way) - f64::from(toward), normal, names }
        })
    }

    /// The frame's counts, and the bytes of each target, in rows of `WINDOW` pixels.
    fn window(&self, layer: Layer, painter: &Painter, camera: &Camera) -> Result<(FrameCounts, Vec<Vec<u8>>)> {
        let (device, [width, height]) = (&self.device.raw, camera.viewport);
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        let texture = |format: TextureFormat, sample_count: u32| {
            let copied = if sample_count == 1 { wgpu::TextureUsages::COPY_SRC } else { wgpu::TextureUsages::empty() };
            texture(device, size, format, sample_count, wgpu::TextureUsages::RENDER_ATTACHMENT | copied)
        };
        let row = WINDOW * layer.formats()[0].block_copy_size(None).unwrap_or_default();
        let plane = row as usize * height as usize;
        let counts = plane * layer.formats().len();
        let bytes = self.device.fetch(counts + self.drawing.counts().size() as usize, |encoder, output| {
            self.drawing.plan(encoder, camera)?;
            guarded(device, || {
                let targets: Vec<_> = layer.formats().iter().map(|&format| texture(format, 1)).collect();
                let view = |texture: &wgpu::Texture| texture.create_view(&Default::default());
                let (views, depth) =
                    (targets.iter().map(view).collect::<Vec<_>>(), view(&texture(DEPTH, layer.samples())));
                let sampled = (layer.samples() > 1).then(|| view(&texture(layer.formats()[0], layer.samples())));
                let clear = if layer == Layer::Colors { wgpu::Color::WHITE } else { wgpu::Color::TRANSPARENT };
                let attachment = |view| {
                    let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(clear), store: wgpu::StoreOp::Store };
                    let (view, resolve_target) = sampled.as_ref().map_or((view, None), |sampled| (sampled, Some(view)));
                    Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops })
                };
                let depth_ops =
                    Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard });
                let descriptor = wgpu::RenderPassDescriptor {
                    color_attachments: &views.iter().map(attachment).collect::<Vec<_>>(),
                    depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                        view: &depth,
                        depth_ops,
                        stencil_ops: None,
                    }),
                    ..Default::default()
                };
                self.drawing.draw(&mut encoder.begin_render_pass(&descriptor), painter);
                for (target, offset) in targets.iter().zip((0..).step_by(plane)) {
                    let layout = wgpu::TexelCopyBufferLayout { offset, bytes_per_row: Some(row), rows_per_image: None };
                    encoder.copy_texture_to_buffer(
                        target.as_image_copy(),
                        wgpu::TexelCopyBufferInfo { buffer: output, layout },
                        size,
                    );
                }
                encoder.copy_buffer_to_buffer(
                    self.drawing.counts(),
                    0,
                    output,
                    counts as u64,
                    self.drawing.counts().size(),
                );
                Ok(())
            })
        })?;
        let counts = FrameCounts::from_bytes(&bytes[counts..]).ok_or_else(|| failure("its counts are cut short"))?;
        Ok((counts, bytes.chunks_exact(plane).map(Vec::from).collect()))
    }
}
