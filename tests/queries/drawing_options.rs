//! What a renderer may ask of a frame: sections, lines, samples, picking and room.

use hodograph::glam::{DAffine3, DMat4, DVec2, DVec3};
use hodograph::gpu::{Drawing, PainterOptions};
use hodograph::jobs::{Input, RenderJob};
use hodograph::render::Camera;
use hodograph::scene::Scene;
use hodograph::wgpu::util::DeviceExt;
use hodograph::wgpu::{self, TextureFormat};
use hodograph::{Backend, bytemuck};

use crate::canvas::{Canvas, DEPTH, Pass, Pixel, SIZE, Sight};
use crate::drawing::{CANVAS, PIXELS, assert_true_to_rays, hits, sight};
use crate::solids::{ball, cpu, cups, engines, top, values};

fn of_top(canvas: &Canvas) -> (Scene, Drawing, Sight) {
    let scene = Scene::new(&top().of_quadrics()).unwrap();
    let (drawing, sight) =
        (canvas.engine.drawing(&scene).unwrap(), sight(&scene, DVec3::ZERO, DVec3::new(0.3, 1.0, 0.5), 1.0));
    (scene, drawing, sight)
}

#[test]
fn a_section_shows_the_inside_and_lines_follow_the_edges() {
    let Some(canvas) = &*CANVAS else { return };
    let ((scene, drawing, sight), rims) =
        (of_top(canvas), [(1.5, -2.0), (2.0, -1.5), (2.0, 0.0), (1.0, 0.0), (1.0, 1.0)]);
    for is_exact in [false, true] {
        let camera = sight.camera().exact_normals(is_exact);
        let (pixels, mut counts) = (canvas.see(&drawing, &sight, &camera.section(0.5 * DVec3::Y, DVec3::Y)).0, [0; 3]);
        for (k, pixel) in pixels.iter().enumerate() {
            let [origin, way]: [DVec3; 2] = bytemuck::cast(sight.ray(k, DVec2::ZERO));
            let depth = -top().distance(origin + way * (0.5 - origin.y) / way.y) / sight.pixel_at(DVec3::ZERO);
            assert!(pixel.is_none_or(|own| own.point.y < 0.5001) && (depth < 1.5 || pixel.is_some()), "{k}");
            counts[2] += usize::from(depth > 1.5 && pixel.is_some_and(|own| !own.is_cut));
            counts[usize::from(depth > -1.5)] += usize::from(pixel.is_some_and(|own| own.is_cut));
        }
        // Along an outline, either side of a face may be seen.
        assert!(counts[1] > 2000 && counts[0] + counts[2] < counts[1] / 50, "{counts:?}");

        let pixels = canvas.see(&drawing, &sight, &camera.edge_width(2.0)).0;
        let from_rim = |pixel: &Pixel| {
            let point = scene.extent().center() + pixel.point;
            let at = DVec2::new(point.truncate().length(), point.z);
            rims.iter().map(|&rim| at.distance(rim.into())).fold(f64::MAX, f64::min) / sight.pixel_at(point)
        };
        let (lines, others): (Vec<Pixel>, Vec<_>) = pixels.iter().flatten().partition(|own| own.is_line);
        assert!(lines.len() > 400 && lines.iter().all(|own| from_rim(own) < 1.7), "{}", lines.len());
        assert!((1..6).all(|face| others.iter().any(|own| own.face == face)));
        assert!(others.iter().filter(|own| from_rim(own) < 0.5).count() < lines.len() / 50);
    }
}

#[test]
fn a_face_in_the_plane_of_a_section_is_left_out_whole() {
    let Some(canvas) = &*CANVAS else { return };
    let (_, drawing, sight) = of_top(canvas);
    let pixels = canvas.see(&drawing, &sight, &sight.camera().section(DVec3::ZERO, DVec3::Z)).0;
    assert!(pixels.iter().flatten().filter(|own| own.is_cut).count() > 1000);
    assert!(pixels.iter().flatten().all(|own| own.face < 3));

    // With four samples a pixel, too: the cap is of one colour.
    let Some((gpu, _)) = engines().find(|(engine, _)| engine.backend() == Backend::Gpu) else { return };
    let job = RenderJob::default().size([160, 120]).edges(false).section(Some([[0.0; 3], [0.0, 0.0, 1.0]]));
    let input = Input::new().model(top().of_quadrics());
    let [drawn, cast] = [gpu, cpu()].map(|engine| job.run(engine, &input).unwrap().colors);
    let is_like_cap = |color: &&[u8; 3]| (0..3).all(|k| color[k].abs_diff(cast[60 * 160 + 80][k]) < 3);
    let counts = [&drawn, &cast].map(|colors| colors.iter().filter(is_like_cap).count());
    assert!(counts[0] > 1000 && counts[0].abs_diff(counts[1]) < counts[1] / 20, "{counts:?}");
}

#[test]
fn every_sample_within_an_outline_is_drawn_and_others_geometry_hides_it() {
    let Some(canvas) = &*CANVAS else { return };
    let (scene, format) = (Scene::new(&cups()[1]).unwrap(), TextureFormat::Rgba8Unorm);
    let (drawing, sight) =
        (canvas.engine.drawing(&scene).unwrap(), sight(&scene, scene.extent().center(), DVec3::ONE, 1.0));
    // The shader has a bind group of its own, and says in quarters of a millimetre how near each sample is.
    let source = "@group(1) @binding(0) var<uniform> paint: vec4f;
        @fragment fn main(fragment: HodographFragment) -> @location(0) vec4f {
            let own = hodograph_surface(fragment);
            return vec4f(paint.rg, 0.5 + dot(own.point, own.to_eye) / 64.0, 1.0);
        }";
    let ty = wgpu::BindingType::Buffer { ty: Default::default(), has_dynamic_offset: false, min_binding_size: None };
    let entries =
        &[wgpu::BindGroupLayoutEntry { binding: 0, visibility: wgpu::ShaderStages::FRAGMENT, ty, count: None }];
    let layout = &canvas.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
    let (contents, usage) = (bytemuck::bytes_of(&[1f32, 0.2, 0.0, 0.0]), wgpu::BufferUsages::UNIFORM);
    let paint = canvas.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage });
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: paint.as_entire_binding() }];
    let group = canvas.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries });
    let options =
        PainterOptions::with_shader(source, "main", &[Some(format.into())], DEPTH).bind_group_layouts(&[layout]);
    let painter = canvas.engine.painter(&options.reversed_depth(true).samples(4)).unwrap();

    // The pixel's own corners count too, since beside an outline the others meet a sloping far wall on one side only.
    let corners = [DVec2::ONE, -DVec2::ONE, DVec2::new(1.0, -1.0), DVec2::new(-1.0, 1.0)];
    let around: [_; 8] = std::array::from_fn(|k| hits(&scene, &sight, [1.5, 0.5][k / 4] * corners[k % 4]));
    // Depth is 1e-3 at the target.
    for (depth, limit) in [(0.0, f64::INFINITY), (1e-3, sight.eye.distance(sight.target))] {
        let pass = Pass { formats: &[format], samples: 4, depth, group: Some(&group) };
        let (planes, mut counts) =
            (canvas.draw(&drawing, &painter, &sight.camera().exact_normals(true), &pass).0, [0; 3]);
        for (k, pixel) in planes[0].chunks(4).enumerate() {
            let distances = around.each_ref().map(|own| own[k].map_or(f64::INFINITY, |own| own.distance));
            if distances.iter().all(|own| *own < 0.98 * limit) {
                let [_, way]: [DVec3; 2] = bytemuck::cast(sight.ray(k, DVec2::ZERO));
                let mean = (sight.target - sight.eye).dot(way.normalize()) - 64.0 * (f64::from(pixel[2]) / 255.0 - 0.5);
                assert!(
                    [pixel[0], pixel[1], pixel[3]] == [255, 51, 255] && distances.iter().any(|own| mean < own + 0.5),
                    "{k}: {pixel:?} is {mean} away, amid {distances:?}"
                );
            } else if distances.iter().all(|own| own.is_finite() && *own > 1.05 * limit) {
                assert_eq!(pixel, [0; 4], "{k}");
            }
            counts[usize::from(pixel[3] > 0) + usize::from(pixel[3] == 255)] += 1;
        }
        assert!(counts[1] > 50 && counts[2] > 2000, "{counts:?}");
    }
}

#[test]
fn each_placement_is_picked_and_those_out_of_view_cost_no_triangles() {
    let Some(canvas) = &*CANVAS else { return };
    let places: Vec<_> = (0..200).map(|k| DAffine3::from_translation(DVec3::X * 10.0 * f64::from(k))).collect();
    let scene = Scene::new(&top().of_splines(&places)).unwrap();
    let (drawing, painter) =
        (canvas.engine.drawing(&scene).unwrap(), canvas.engine.painter(&PainterOptions::picking(DEPTH)).unwrap());
    let pass = Pass { formats: &[TextureFormat::Rgba32Uint], samples: 1, depth: 1.0, group: None };
    let look = |x: f64| {
        let target = DVec3::new(x, 0.0, 0.5);
        let sight =
            Sight { eye: target + 20.0 * DVec3::Y, target, reach: 3.0, is_orthographic: false, is_reversed: false };
        let (planes, counts) = canvas.draw(&drawing, &painter, &sight.camera(), &pass);
        (
            bytemuck::pod_read_unaligned::<[u32; 4]>(&planes[0][16 * (PIXELS / 2 + SIZE[0] as usize / 2)..][..16]),
            counts.triangles,
        )
    };
    assert_eq!([look(70.0).0, look(1990.0).0], [[0, 4, 7, 1], [0, 4, 199, 1]]);
    assert!(look(-50.0) == ([0; 4], 0) && look(70.0).1 < 2 * look(1990.0).1);

    // From afar, a part is drawn from a mesh whether or not it is small in its scene.
    let (eye, target) = (DVec3::new(0.0, 20.0, 5.0), DVec3::ZERO);
    let sight = Sight { eye, target, reach: 3.0, is_orthographic: false, is_reversed: false };
    let (pixels, counts) = canvas.see(&drawing, &sight, &sight.camera());
    assert_true_to_rays(&scene, &sight, &pixels, 0.5);
    assert!(2 * counts.triangles < canvas.see(&drawing, &sight, &sight.camera().exact_normals(true)).1.triangles);
}

#[test]
fn a_frame_that_does_not_fit_is_coarser_and_says_so() {
    let Some(canvas) = &*CANVAS else { return };
    let scene = Scene::new(&ball().of_quadrics()).unwrap();
    let (mut drawing, sight) = (canvas.engine.drawing(&scene).unwrap(), sight(&scene, DVec3::ZERO, DVec3::ONE, 1.0));
    let camera = sight.camera().exact_normals(true).pixel_error(0.1);
    let needed = canvas.see(&drawing, &sight, &camera).1.triangles;
    drawing.reserve(0.01).unwrap();
    let (pixels, counts) = canvas.see(&drawing, &sight, &camera);
    assert!(counts.triangles < needed / 2 && counts.coarsening > 4.0 && counts.is_complete, "{counts:?} for {needed}");
    assert_true_to_rays(&scene, &sight, &pixels, 0.1 * f64::from(counts.coarsening));
    drawing.reserve(1e-9).unwrap();
    assert!(!canvas.see(&drawing, &sight, &camera).1.is_complete && drawing.reserve(f64::NAN).is_err());
}

#[test]
fn a_bad_camera_or_shader_is_refused() {
    let Some(canvas) = &*CANVAS else { return };
    let (scene, drawing, sight) = of_top(canvas);
    let mut encoder = canvas.device.create_command_encoder(&Default::default());
    for (camera, cause) in [
        (sight.camera().pixel_error(f64::NAN), "from 0.1 to 100"),
        (sight.camera().edge_width(-1.0), "from 0 to 16"),
        (sight.camera().window([0, 0], [0, 1]), "no pixels"),
        (sight.camera().section(DVec3::ZERO, DVec3::ZERO), "section"),
        (Camera::perspective(DMat4::IDENTITY, SIZE), "no perspective"),
        (Camera::orthographic(DMat4::from_scale(DVec3::X), DVec3::Z, SIZE), "cannot be inverted"),
    ] {
        let error = drawing.plan(&mut encoder, &camera).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let error =
        canvas.engine.painter(&PainterOptions::with_shader("\n\nfn 3", "main", &[], DEPTH)).unwrap_err().to_string();
    assert!(error.contains("line 3") && error.contains("expected identifier"), "{error}");
    assert!(canvas.engine.painter(&PainterOptions::lit(DEPTH, DEPTH)).is_err() && cpu().drawing(&scene).is_err());
}

#[test]
fn a_device_and_rays_make_the_same_picture() {
    let Some((gpu, _)) = engines().find(|(engine, _)| engine.backend() == Backend::Gpu) else { return };
    let input = Input::new().model(cups()[0].clone());
    // The first is wider than one window of the device.
    let cut = RenderJob::default().size([160, 120]).orthographic(true).section(Some([[0.0; 3], [0.0, -1.0, 0.0]]));
    for job in [RenderJob::default().size([2100, 60]).edges(false), cut.edges(false)].map(|job| job.buffers(true)) {
        let both = [gpu, cpu()].map(|engine| job.run(engine, &input).unwrap());
        let differs = |k: &usize| (0..3).any(|own| both[0].colors[*k][own].abs_diff(both[1].colors[*k][own]) > 4);
        let [drawn, cast] = both.each_ref().map(|own| values::<f64>(own.buffers.as_ref().unwrap(), "distance"));
        let count = cast.iter().filter(|own| own.is_finite()).count();
        assert!(count > 1500 && both[0].adapter.is_some() && both[1].adapter.is_none());
        assert!((0..cast.len()).filter(differs).count() < count / 5);
        assert!(drawn.iter().zip(&cast).filter(|(a, b)| (*a - *b).abs() > 0.7).count() < count / 20);
    }
}
