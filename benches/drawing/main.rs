//! Frames of the exact faces, beside those of a fixed mesh that is as accurate, on the same adapter.
//!
//! `cargo bench --bench drawing -- MODEL...`
//!
//! Both are drawn at 1920 × 1080 with one sample, no lines and the same lighting. The mesh is indexed, has each part once,
//! and culls the back faces of a model whose shells are all closed. A time runs from recording to the end of the work.

mod mesh;

use std::error::Error;
use std::time::Instant;

use hodograph::formats::{ReadOptions, read};
use hodograph::glam::{DAffine3, DMat4, DVec3};
use hodograph::gpu::{Drawing, FrameCounts, Painter, PainterOptions};
use hodograph::model::{ModelBuilder, TrimmedSurface};
use hodograph::render::Camera;
use hodograph::scene::Scene;
use hodograph::{Engine, Knots, NurbsSurface, wgpu};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SIZE: [u32; 2] = [1920, 1080];
const FOV: f64 = std::f64::consts::FRAC_PI_6;
const PIXEL_ERROR: f64 = 0.5;
const CLOSER: f64 = 300.0;
const FRAMES: usize = 7;
const COLOR: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;
const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// Each with its view, whether its normals are exact, and its place in a cost.
const FIGURES: [(&str, [usize; 3]); 5] = [
    ("whole view's time", [0, 0, 0]),
    ("close view's time", [1, 0, 0]),
    ("close view's memory", [1, 0, 1]),
    ("whole view's time with exact normals", [0, 1, 0]),
    ("close view's time with exact normals", [1, 1, 0]),
];

struct Bench {
    device: wgpu::Device,
    queue: wgpu::Queue,
    engine: Engine,
    painter: Painter,
    targets: [wgpu::TextureView; 2],
}

/// A view of a scene from two diagonals away.
struct Sight {
    eye: DVec3,
    clip_from_model: DMat4,
    /// The pixel error as a length, at the target.
    tolerance: f64,
}

impl Sight {
    fn new(target: DVec3, diagonal: f64, closer: f64) -> Self {
        let (eye, slope) =
            (target + 2.0 * diagonal * DVec3::new(0.6, -1.0, 0.7).normalize(), (0.5 * FOV).tan() / closer);
        let (aspect, [near, far]) = (f64::from(SIZE[0]) / f64::from(SIZE[1]), [0.5, 3.5].map(|own| own * diagonal));
        let projection =
            hodograph::glam::dcamera::rh::proj::directx::perspective(2.0 * slope.atan(), aspect, near, far);
        let clip_from_model = projection * hodograph::glam::dcamera::rh::view::look_at_mat4(eye, target, DVec3::Z);
        Self { eye, clip_from_model, tolerance: PIXEL_ERROR * 4.0 * diagonal * slope / f64::from(SIZE[1]) }
    }
}

/// Milliseconds, bytes and triangles.
type Cost = [f64; 3];

impl Bench {
    fn new() -> Result<Self> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter = pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(&instance, None))?;
        // A close view's mesh may be beyond the default.
        let required_limits = wgpu::Limits { max_buffer_size: adapter.limits().max_buffer_size, ..Default::default() };
        let (device, queue) = pollster::block_on(
            adapter.request_device(&wgpu::DeviceDescriptor { required_limits, ..Default::default() }),
        )?;
        let engine = Engine::with_device(device.clone(), queue.clone())?;
        let target = |format| {
            let descriptor = wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d { width: SIZE[0], height: SIZE[1], depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
                view_formats: &[],
                texture_binding_view_dimension: None,
            };
            device.create_texture(&descriptor).create_view(&Default::default())
        };
        let (painter, targets) = (engine.painter(&PainterOptions::lit(COLOR, DEPTH))?, [COLOR, DEPTH].map(target));
        Ok(Self { device, queue, engine, painter, targets })
    }

    /// The milliseconds of the best frame.
    fn time(
        &self,
        before: impl Fn(&mut wgpu::CommandEncoder) -> Result<()>,
        draw: impl Fn(&mut wgpu::RenderPass<'_>),
    ) -> Result<f64> {
        let frame = |least: f64, _| {
            let (start, mut encoder) = (Instant::now(), self.device.create_command_encoder(&Default::default()));
            before(&mut encoder)?;
            let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::WHITE), store: wgpu::StoreOp::Store };
            let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Store });
            let [color, depth] = &self.targets;
            draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: color,
                    depth_slice: None,
                    resolve_target: None,
                    ops,
                })],
                depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                    view: depth,
                    depth_ops,
                    stencil_ops: None,
                }),
                ..Default::default()
            }));
            self.queue.submit([encoder.finish()]);
            self.device.poll(wgpu::PollType::wait_indefinitely())?;
            Ok(least.min(1e3 * start.elapsed().as_secs_f64()))
        };
        (0..FRAMES).try_fold(f64::INFINITY, frame)
    }

    fn exact(&self, drawing: &Drawing, sight: &Sight, exact_normals: bool) -> Result<Cost> {
        let camera =
            Camera::perspective(sight.clip_from_model, SIZE).pixel_error(PIXEL_ERROR).exact_normals(exact_normals);
        let time =
            self.time(|encoder| Ok(drawing.plan(encoder, &camera)?), |pass| drawing.draw(pass, &self.painter))?;
        let (sender, counts) = std::sync::mpsc::channel();
        wgpu::util::DownloadBuffer::read_buffer(&self.device, &self.queue, &drawing.counts().slice(..), move |read| {
            let _ = sender.send(read.map(|bytes| FrameCounts::from_bytes(&bytes)));
        });
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        let counts = counts.recv()??.filter(FrameCounts::is_as_asked).ok_or("a frame did not fit")?;
        Ok([time, drawing.bytes() as f64, counts.triangles as f64])
    }

    /// Each of the figures: ours, and the mesh's.
    fn compare(&self, path: &str) -> Result<[[f64; 2]; FIGURES.len()]> {
        let model = read(path, &ReadOptions::default().faces(true))?;
        let scene = Scene::new(&model)?;
        let (drawing, centre, diagonal) = (
            self.engine.drawing(&scene)?,
            scene.extent().center(),
            scene.extent().min().distance(scene.extent().max()),
        );
        let whole = Sight::new(centre, diagonal, 1.0);
        // The close view is of the middle of the edge that is nearest to the eye.
        let middles = model.parts().iter().filter_map(|part| Some((part.body()?, part.placements()[0])));
        let middles =
            middles.flat_map(|(body, map)| body.edges().iter().map(move |edge| map.transform_point3(edge.point(0.5))));
        let nearest = middles.min_by(|a, b| a.distance(whole.eye).total_cmp(&b.distance(whole.eye))).unwrap_or(centre);
        let mut costs = Vec::new();
        for (name, sight) in [("whole", &whole), ("close", &Sight::new(nearest, diagonal, CLOSER))] {
            let meshed = self.meshed(&model, sight, centre)?;
            let all = [self.exact(&drawing, sight, false)?, self.exact(&drawing, sight, true)?, meshed];
            let [ours, exact, theirs] =
                all.map(|[time, bytes, count]| format!("{time:6.2} ms {:6.2} MB {count:7} triangles", bytes / 1e6));
            println!("{name} {ours}; exact normals {exact}; mesh {theirs}: {}", model.name());
            costs.push(all);
        }
        Ok(FIGURES.map(|(_, [view, side, figure])| [side, 2].map(|side| costs[view][side][figure])))
    }

    /// A hundred wavy sheets in view, and then with a hundred times as many round them.
    fn out_of_view(&self) -> Result<()> {
        let knots = Knots::new(3, [0., 0., 0., 0., 1., 2., 3., 3., 3., 3.])?;
        let points = (0..36).map(|k| DVec3::new(f64::from(k / 6), f64::from(k % 6), f64::from(k * k % 5) / 4.0) / 6.0);
        let sheet = NurbsSurface::polynomial([knots.clone(), knots], points)?;
        let mut times = Vec::new();
        for copies in [1, 100] {
            let mut builder = ModelBuilder::new("sheets");
            let (part, all) = (builder.add("sheet", [TrimmedSurface::new(sheet.clone())])?, builder.add("all", [])?);
            for k in 0..100 * copies {
                let place = DVec3::new(f64::from(k % 10 + 40 * (k / 100)), f64::from(k / 10 % 10), 0.0);
                builder.place(all, part, "", DAffine3::from_translation(place))?;
            }
            let drawing = self.engine.drawing(&Scene::new(&builder.build()?)?)?;
            times.push(self.exact(&drawing, &Sight::new(DVec3::new(5.0, 5.0, 0.0), 14.0, 1.0), false)?[0]);
        }
        println!(
            "100 placements: {:.2} ms; with 9,900 more out of view: {:.2} ms, {:.2}×",
            times[0],
            times[1],
            times[1] / times[0]
        );
        Ok(())
    }
}

fn main() -> Result<()> {
    let bench = Bench::new()?;
    println!("{}", bench.engine.adapter().ok_or("there is no adapter")?);
    bench.out_of_view()?;
    let paths = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let found: Vec<_> =
        paths.filter_map(|path| bench.compare(&path).inspect_err(|error| println!("{path}: {error}")).ok()).collect();
    for (k, (name, _)) in FIGURES.into_iter().enumerate().filter(|_| !found.is_empty()) {
        let mut ratios: Vec<_> = found.iter().map(|own| own[k][0] / own[k][1]).collect();
        let [ours, theirs] = [0, 1].map(|side| found.iter().map(|own| own[k][side]).sum::<f64>());
        ratios.sort_by(f64::total_cmp);
        let (median, worst) = (ratios[ratios.len() / 2], ratios[ratios.len() - 1]);
        println!("{name} over the mesh's: in all {:.3}, median {median:.3}, worst {worst:.3}", ours / theirs);
    }
    Ok(())
}
