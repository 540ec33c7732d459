//! Distances and rays on the caller's device.

use fastrand::Rng;
use hodograph::glam::{DAffine3, DVec3, Vec4};
use hodograph::gpu::{Call, SceneRow};
use hodograph::scene::{Answer, Scene};
use hodograph::wgpu::util::{BufferInitDescriptor, DeviceExt};
use hodograph::wgpu::{self, BufferUsages};
use hodograph::{Engine, ErrorKind, bytemuck};

use crate::solids::{gpu_is_wanted, top, vector};

/// A device of the test's own, unless GPU tests are opted out of.
pub fn open(required_limits: wgpu::Limits) -> Option<(wgpu::Device, wgpu::Queue, Engine)> {
    gpu_is_wanted().then(|| {
        let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default())).unwrap();
        let (device, queue) = pollster::block_on(
            adapter.request_device(&wgpu::DeviceDescriptor { required_limits, ..Default::default() }),
        )
        .unwrap();
        (device.clone(), queue.clone(), Engine::with_device(device, queue).unwrap())
    })
}

fn buffer(device: &wgpu::Device, contents: &[u8], usage: BufferUsages) -> wgpu::Buffer {
    device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage })
}

#[test]
fn a_renderer_records_both_from_and_into_its_own_buffers() {
    // So few workgroups take several dispatches.
    let Some((device, queue, engine)) =
        open(wgpu::Limits { max_compute_workgroups_per_dimension: 3, ..Default::default() })
    else {
        return;
    };
    let (rng, solid, centre) = (&mut Rng::with_seed(1), top(), DVec3::new(10.0, -3.0, 0.5));
    let scene = Scene::new(&solid.of_splines(&[DAffine3::from_translation(centre)])).unwrap();
    let mut points: Vec<_> = (0..500).map(|_| (centre + 3.0 * vector(rng)).as_vec3().extend(7.0)).collect();
    points[9].y = f32::NAN;
    let rays: Vec<_> =
        points.iter().flat_map(|&point| [point, centre.as_vec3().extend(0.0) - Vec4::Z - point]).collect();
    engine.prepare_rational(Call::Rays, [0, 0]).unwrap();

    let (blank, mut encoder) = (vec![0xff; 500 * 48], device.create_command_encoder(&Default::default()));
    let downloads = [(&points, false), (&rays, true)].map(|(queries, are_rays)| {
        let from = buffer(&device, bytemuck::cast_slice(queries), BufferUsages::STORAGE);
        let to = buffer(&device, &blank, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let encode = if are_rays { Engine::encode_rays } else { Engine::encode_distances };
        assert!(
            encode(&engine, &mut encoder, &scene, from.slice(..), &Default::default(), to.slice(..480))
                .unwrap_err()
                .to_string()
                .contains("needs 24000")
        );
        encode(&engine, &mut encoder, &scene, from.slice(..), &Default::default(), to.slice(..)).unwrap();
        let download = buffer(&device, &blank, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        encoder.copy_buffer_to_buffer(&to, 0, &download, 0, None);
        download
    });
    drop(scene);
    engine.release_buffers();
    queue.submit([encoder.finish()]);
    downloads.iter().for_each(|download| download.map_async(wgpu::MapMode::Read, .., Result::unwrap));
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();

    let [distances, hits]: [Vec<SceneRow>; 2] =
        downloads.map(|own| bytemuck::pod_collect_to_vec(&own.get_mapped_range(..).unwrap()));
    assert_eq!([distances[9].answer(), hits[9].answer()], [Answer::Invalid; 2]);
    assert!(distances.iter().chain(&hits).filter(|row| row.is_unsettled()).count() < 25);
    for (k, point) in
        points.iter().map(|point| point.truncate().as_dvec3() - centre).enumerate().filter(|&(k, _)| k != 9)
    {
        if let Some(own) = distances[k].answer().contact().filter(|_| !distances[k].is_unsettled()) {
            assert!(
                (own.distance - solid.distance(point)).abs() <= own.error
                    && solid.distance(own.point - centre).abs() <= own.error
            );
        }
        let (hit, way) = (*hits[k].answer().contact().unwrap(), (-DVec3::Z - point).normalize());
        assert!(
            solid.distance(point + hit.distance * way).abs() <= hit.error
                && hit.normal.dot(way) * solid.distance(point) < 0.0,
            "{hit:?}"
        );
    }
}

#[test]
fn a_scene_that_the_device_cannot_bind_is_left_to_the_cpu() {
    let Some((device, _, engine)) =
        open(wgpu::Limits { max_storage_buffer_binding_size: 1 << 13, ..Default::default() })
    else {
        return;
    };
    let scene = Scene::new(&top().of_splines(&[DAffine3::IDENTITY])).unwrap();
    let found = engine.distances(&scene, &[[0.0, 0.0, -3.0]], &Default::default()).unwrap();
    assert!(found.stats.on_cpu == 1 && (found.rows[0].contact().unwrap().distance - 1.0).abs() < 1e-6);
    let [from, to] = [16, 48].map(|size| buffer(&device, &vec![0; size], BufferUsages::STORAGE));
    let refusal = engine.encode_distances(
        &mut device.create_command_encoder(&Default::default()),
        &scene,
        from.slice(..),
        &Default::default(),
        to.slice(..),
    );
    assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Limit);
}
