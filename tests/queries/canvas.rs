//! A renderer of the tests' own, which draws a scene and reads back what each pixel has.

use hodograph::glam::{DMat4, DVec2, DVec3, Vec4, dcamera::rh};
use hodograph::gpu::{Drawing, FrameCounts, Painter, PainterOptions};
use hodograph::render::Camera;
use hodograph::wgpu::{self, TextureFormat};
use hodograph::{Engine, bytemuck};

use crate::device::open;

pub const SIZE: [u32; 2] = [192, 128];
pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;

/// With a face's number and flags in the two last places.
const SEEING: &str = "
struct Seen { @location(0) point: vec4f, @location(1) normal: vec4f }
@fragment fn see(fragment: HodographFragment) -> Seen {
    let own = hodograph_surface(fragment);
    return Seen(vec4f(own.point, f32(own.face + 1u)), vec4f(own.normal, f32(own.is_line) + 2.0 * f32(own.is_cut)));
}";

pub struct Canvas {
    pub device: wgpu::Device,
    queue: wgpu::Queue,
    pub engine: Engine,
    /// For the usual depth, and for the reversed.
    seeing: [Painter; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct Pixel {
    /// From the scene's middle.
    pub point: DVec3,
    pub normal: DVec3,
    pub face: usize,
    pub is_line: bool,
    pub is_cut: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Sight {
    pub eye: DVec3,
    pub target: DVec3,
    /// Half the view's height at the target.
    pub reach: f64,
    pub is_orthographic: bool,
    pub is_reversed: bool,
}

impl Sight {
    fn view(&self) -> DMat4 {
        rh::view::look_at_mat4(self.eye, self.target, DVec3::Z)
    }

    pub fn camera(&self) -> Camera {
        let (distance, [width, height]) = (self.eye.distance(self.target), SIZE.map(f64::from));
        let (wide, mut ends) = (self.reach * width / height, [1e-3 * distance, distance + 20.0]);
        ends.rotate_left(usize::from(self.is_reversed));
        if self.is_orthographic {
            let projection = rh::proj::directx::orthographic(-wide, wide, -self.reach, self.reach, ends[0], ends[1]);
            return Camera::orthographic(projection * self.view(), self.eye - self.target, SIZE);
        }
        let fov = 2.0 * self.reach.atan2(distance);
        let projection = match self.is_reversed {
            true => rh::proj::directx::perspective_infinite_reverse(fov, width / height, ends[1]),
            false => rh::proj::directx::perspective(fov, width / height, 0.3 * distance, ends[1]),
        };
        Camera::perspective(projection * self.view(), SIZE)
    }

    /// That through the middle of a pixel, or so many pixels beside it.
    pub fn ray(&self, pixel: usize, beside: DVec2) -> [f64; 6] {
        let at = DVec2::new((pixel % SIZE[0] as usize) as f64, (pixel / SIZE[0] as usize) as f64) + 0.5 + beside;
        let aside = (at - 0.5 * DVec2::from(SIZE.map(f64::from))) * self.pixel_at(self.target) * DVec2::new(1.0, -1.0);
        let (aside, forward) = (self.view().transpose().transform_vector3(aside.extend(0.0)), self.target - self.eye);
        bytemuck::cast(if self.is_orthographic { [self.eye + aside, forward] } else { [self.eye, forward + aside] })
    }

    pub fn pixel_at(&self, point: DVec3) -> f64 {
        let forward = self.target - self.eye;
        let depth = if self.is_orthographic { 1.0 } else { (point - self.eye).dot(forward) / forward.length_squared() };
        2.0 * self.reach / f64::from(SIZE[1]) * depth
    }
}

/// What a pass has besides its painter.
pub struct Pass<'a> {
    pub formats: &'a [TextureFormat],
    pub samples: u32,
    /// What depth starts as.
    pub depth: f32,
    pub group: Option<&'a wgpu::BindGroup>,
}

impl Canvas {
    /// Any error of wgpu's validation panics.
    pub fn new() -> Option<Self> {
        let (device, queue, engine) = open(wgpu::Limits::default())?;
        let targets = [(); 2].map(|()| Some(TextureFormat::Rgba32Float.into()));
        let options = PainterOptions::with_shader(SEEING, "see", &targets, DEPTH);
        let seeing = [false, true].map(|own| engine.painter(&options.clone().reversed_depth(own)).unwrap());
        Some(Self { device, queue, engine, seeing })
    }

    pub fn see(&self, drawing: &Drawing, sight: &Sight, camera: &Camera) -> (Vec<Option<Pixel>>, FrameCounts) {
        let pass = Pass {
            formats: &[TextureFormat::Rgba32Float; 2],
            samples: 1,
            depth: f32::from(!sight.is_reversed),
            group: None,
        };
        let (planes, counts) = self.draw(drawing, &self.seeing[usize::from(sight.is_reversed)], camera, &pass);
        let [points, normals]: [Vec<Vec4>; 2] = [0, 1].map(|k| bytemuck::pod_collect_to_vec(&planes[k]));
        let pixel = |(point, normal): (Vec4, Vec4)| {
            let (face, flags) = ((point.w as usize).checked_sub(1)?, normal.w as u8);
            let [point, normal] = [point, normal].map(|own| own.truncate().as_dvec3());
            Some(Pixel { point, normal, face, is_line: flags & 1 != 0, is_cut: flags & 2 != 0 })
        };
        (points.into_iter().zip(normals).map(pixel).collect(), counts)
    }

    /// The bytes of each target.
    pub fn draw(
        &self,
        drawing: &Drawing,
        painter: &Painter,
        camera: &Camera,
        pass: &Pass<'_>,
    ) -> (Vec<Vec<u8>>, FrameCounts) {
        let size = wgpu::Extent3d { width: SIZE[0], height: SIZE[1], depth_or_array_layers: 1 };
        let texture = |format, sample_count| {
            let (usage, dimension) =
                (wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC, wgpu::TextureDimension::D2);
            let (label, view_formats, texture_binding_view_dimension) = (None, &[][..], None);
            let own = wgpu::TextureDescriptor {
                label,
                size,
                mip_level_count: 1,
                sample_count,
                dimension,
                format,
                usage,
                view_formats,
                texture_binding_view_dimension,
            };
            self.device.create_texture(&own).create_view(&Default::default())
        };
        let targets: Vec<_> =
            pass.formats.iter().map(|&format| [pass.samples, 1].map(|count| texture(format, count))).collect();
        let attachments = targets.iter().map(|[sampled, plain]| {
            let (view, resolve_target) = if pass.samples > 1 { (sampled, Some(plain)) } else { (plain, None) };
            Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops: Default::default() })
        });
        let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(pass.depth), store: wgpu::StoreOp::Store });
        let mut encoder = self.device.create_command_encoder(&Default::default());
        drawing.plan(&mut encoder, camera).unwrap();
        let mut own = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &attachments.collect::<Vec<_>>(),
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &texture(DEPTH, pass.samples),
                depth_ops,
                stencil_ops: None,
            }),
            ..Default::default()
        });
        own.set_bind_group(1, pass.group, &[]);
        drawing.draw(&mut own, painter);
        drop(own);
        let buffer = |size: u64| {
            let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
            self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
        };
        let mut downloads = vec![buffer(drawing.counts().size())];
        encoder.copy_buffer_to_buffer(drawing.counts(), 0, &downloads[0], 0, None);
        for texture in targets.iter().map(|[_, plain]| plain.texture()) {
            let row = SIZE[0] * texture.format().block_copy_size(None).unwrap();
            let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row), ..Default::default() };
            let buffer = downloads.push_mut(buffer((row * SIZE[1]).into()));
            encoder.copy_texture_to_buffer(texture.as_image_copy(), wgpu::TexelCopyBufferInfo { buffer, layout }, size);
        }
        // A later plan in the same encoder must not reach back into this frame.
        drawing.plan(&mut encoder, &camera.window([0, 0], [1, 1])).unwrap();
        self.queue.submit([encoder.finish()]);
        downloads.iter().for_each(|own| own.map_async(wgpu::MapMode::Read, .., Result::unwrap));
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        let mut bytes = downloads.iter().map(|own| own.get_mapped_range(..).unwrap().to_vec());
        let counts = FrameCounts::from_bytes(&bytes.next().unwrap()).unwrap();
        (bytes.collect(), counts)
    }
}
