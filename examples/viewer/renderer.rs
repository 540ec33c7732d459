//! All that a renderer has to write: its own device and attachments, and two calls in each frame.

use std::sync::Arc;

use hodograph::glam::{DVec3, Vec3};
use hodograph::gpu::{Drawing, Painter, PainterOptions};
use hodograph::render::Camera;
use hodograph::scene::Scene;
use hodograph::{Engine, bytemuck, wgpu};
use wgpu::TextureFormat;

use crate::Result;

const DEPTH: TextureFormat = TextureFormat::Depth32Float;
const PICKED: TextureFormat = TextureFormat::Rgba32Uint;
const SAMPLES: u32 = 4;

/// `PainterOptions::picking` would give the face. This shader of our own adds the point.
const PICKING: &str = "
struct Picked {
    @location(0) names: vec4u,
    @location(1) point: vec4u,
}

@fragment
fn pick(fragment: HodographFragment) -> Picked {
    let surface = hodograph_surface(fragment);
    return Picked(vec4u(surface.part, surface.face, surface.instance, 1u), bitcast<vec4u>(vec4f(surface.point, 0.0)));
}";

pub struct Renderer {
    device: wgpu::Device,
    queue: wgpu::Queue,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    /// The colours and the depth, with all their samples.
    attachments: [wgpu::TextureView; 2],
    drawing: Drawing,
    lit: Painter,
    picking: Painter,
}

impl Renderer {
    pub fn new(window: Arc<winit::window::Window>, scene: &Scene) -> Result<Self> {
        let ([width, height], instance) =
            (<[u32; 2]>::from(window.inner_size()).map(|side| side.max(1)), wgpu::Instance::default());
        let surface = instance.create_surface(window)?;
        let wanted = wgpu::RequestAdapterOptions { compatible_surface: Some(&surface), ..Default::default() };
        let adapter = pollster::block_on(instance.request_adapter(&wanted))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
        let config =
            surface.get_default_config(&adapter, width, height).ok_or("the adapter cannot draw in this window")?;

        let engine = Engine::with_device(device.clone(), queue.clone())?;
        let drawing = engine.drawing(scene)?;
        let lit = engine.painter(&PainterOptions::lit(config.format, DEPTH).reversed_depth(true).samples(SAMPLES))?;
        let picking = PainterOptions::with_shader(PICKING, "pick", &[Some(PICKED.into()), Some(PICKED.into())], DEPTH);
        let picking = engine.painter(&picking.reversed_depth(true))?;

        let attachments = configure(&device, &surface, &config);
        Ok(Self { device, queue, surface, config, attachments, drawing, lit, picking })
    }

    pub fn size(&self) -> [u32; 2] {
        [self.config.width, self.config.height]
    }

    pub fn resize(&mut self, size: [u32; 2]) {
        [self.config.width, self.config.height] = size.map(|side| side.max(1));
        self.attachments = configure(&self.device, &self.surface, &self.config);
    }

    pub fn frame(&self, camera: &Camera) -> Result<()> {
        use wgpu::CurrentSurfaceTexture::{Suboptimal, Success};
        let (Success(frame) | Suboptimal(frame)) = self.surface.get_current_texture() else { return Ok(()) };
        let ([color, depth], shown) = (&self.attachments, frame.texture.create_view(&Default::default()));
        let encoder = self.record(camera, &self.lit, &[attachment(color, Some(&shown), wgpu::Color::WHITE)], depth)?;
        self.queue.submit([encoder.finish()]);
        self.queue.present(frame);
        Ok(())
    }

    /// The part, the face and the placement under a pixel, and the point from the scene's middle.
    pub fn pick(&self, camera: &Camera, pixel: [u32; 2]) -> Result<Option<([usize; 3], DVec3)>> {
        let textures = [PICKED, PICKED, DEPTH].map(|format| texture(&self.device, [1, 1], format, 1));
        let [names, point, depth] = &textures.each_ref().map(|own| own.create_view(&Default::default()));
        let targets = [names, point].map(|view| attachment(view, None, wgpu::Color::TRANSPARENT));
        let mut encoder = self.record(&camera.window(pixel, [1, 1]), &self.picking, &targets, depth)?;
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        let buffer = &self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 32,
            usage,
            mapped_at_creation: false,
        });
        for (texture, offset) in textures.iter().zip([0, 16]) {
            let to = wgpu::TexelCopyBufferInfo {
                buffer,
                layout: wgpu::TexelCopyBufferLayout { offset, ..Default::default() },
            };
            encoder.copy_texture_to_buffer(texture.as_image_copy(), to, texture.size());
        }
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., |_| ());
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        let [[names @ .., is_drawn], [point @ .., _]]: [[u32; 4]; 2] =
            bytemuck::pod_read_unaligned(&buffer.get_mapped_range(..)?);
        Ok((is_drawn == 1).then(|| (names.map(|own| own as usize), Vec3::from(point.map(f32::from_bits)).as_dvec3())))
    }

    fn record(
        &self,
        camera: &Camera,
        painter: &Painter,
        color_attachments: &[Option<wgpu::RenderPassColorAttachment<'_>>],
        depth: &wgpu::TextureView,
    ) -> Result<wgpu::CommandEncoder> {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        self.drawing.plan(&mut encoder, camera)?;
        let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard });
        let depth_stencil_attachment =
            Some(wgpu::RenderPassDepthStencilAttachment { view: depth, depth_ops, stencil_ops: None });
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments,
            depth_stencil_attachment,
            ..Default::default()
        });
        self.drawing.draw(&mut pass, painter);
        // Any other geometry is drawn here, in the same pass.
        drop(pass);
        Ok(encoder)
    }
}

fn attachment<'a>(
    view: &'a wgpu::TextureView,
    resolve_target: Option<&'a wgpu::TextureView>,
    clear: wgpu::Color,
) -> Option<wgpu::RenderPassColorAttachment<'a>> {
    let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(clear), store: wgpu::StoreOp::Store };
    Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops })
}

fn configure(
    device: &wgpu::Device,
    surface: &wgpu::Surface<'_>,
    config: &wgpu::SurfaceConfiguration,
) -> [wgpu::TextureView; 2] {
    surface.configure(device, config);
    [config.format, DEPTH]
        .map(|format| texture(device, [config.width, config.height], format, SAMPLES).create_view(&Default::default()))
}

fn texture(
    device: &wgpu::Device,
    [width, height]: [u32; 2],
    format: TextureFormat,
    sample_count: u32,
) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}
