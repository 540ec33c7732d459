//! The GPU backend at its limits, and when its device fails.

use std::pin::pin;
use std::sync::{Arc, mpsc};
use std::task::{Context, Poll, Wake, Waker};

use fastrand::Rng;
use hodograph::{Analysis, Backend, Bezier, Engine, ErrorKind, Outputs, wgpu};

use crate::common::{assert_near, cpu, gpu_is_wanted};
use crate::shapes;

/// A device of the test's own, unless GPU tests are opted out of.
pub fn open(required_limits: wgpu::Limits) -> Option<(wgpu::Device, wgpu::Queue)> {
    gpu_is_wanted().then(|| {
        let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()));
        let adapter = adapter.expect("run tests/run, or set HODOGRAPH_SKIP_GPU_TESTS");
        pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor { required_limits, ..Default::default() }))
            .unwrap()
    })
}

/// Each a different size, so that a result in the wrong row shows.
fn growing(count: usize) -> Vec<Bezier> {
    let mut rng = Rng::with_seed(1);
    let item = |k: usize| {
        shapes::mapped(
            &shapes::bumpy(&mut rng, [[1, 1], [2, 1]][k % 2], 0.2, 2.0),
            |_, point| point * (k + 1) as f64,
            1.0,
        )
    };
    (0..count).map(item).collect()
}

#[track_caller]
fn assert_like_the_cpu(analysis: &Analysis, items: &[Bezier]) {
    assert_eq!(analysis.len(), items.len());
    for (got, wanted) in analysis.iter().zip(cpu().analyze(items, Outputs::BOUNDS).unwrap().iter()) {
        assert_near(got.max_speed()[0] / wanted.max_speed()[0], 1.0, 1e-4);
    }
}

#[test]
fn a_batch_beyond_the_dispatch_or_binding_limit_is_split() {
    let few_workgroups = wgpu::Limits { max_compute_workgroups_per_dimension: 7, ..Default::default() };
    let small_buffers =
        wgpu::Limits { max_storage_buffer_binding_size: 1 << 17, max_buffer_size: 1 << 17, ..Default::default() };
    for (device, queue) in [few_workgroups, small_buffers].into_iter().filter_map(open) {
        let (engine, mut items) = (Engine::with_device(device, queue).unwrap(), growing(9000));
        // Not even one tile of these fits either device.
        items.insert(5, shapes::bumpy(&mut Rng::with_seed(2), [8, 8], 0.1, 2.0));
        let analysis = engine.analyze(&items, Outputs::MAX_SPEED | Outputs::HODOGRAPHS).unwrap();
        assert_eq!((analysis.stats().on_gpu, analysis.stats().on_cpu, analysis.stats().redone_in_f64), (9000, 1, 0));
        assert_like_the_cpu(&analysis, &items);
        for (got, wanted) in analysis.iter().zip(cpu().analyze(&items, Outputs::HODOGRAPHS).unwrap().iter()) {
            crate::common::assert_vectors(got.hodographs()[1].values(), wanted.hodographs()[1].values(), 1e-5);
        }
        let (got, wanted) = (engine.curvature(&items[..200], 9).unwrap(), cpu().curvature(&items[..200], 9).unwrap());
        assert!(
            got.iter()
                .flatten()
                .zip(wanted.iter().flatten())
                .all(|(got, wanted)| got.point().distance(wanted.point()) < 1e-3)
        );
    }
}

#[test]
fn kernels_are_compiled_once_and_shared_between_threads() {
    let Some((device, queue)) = open(Default::default()) else { return };
    let (engine, items) = (Engine::with_device(device, queue).unwrap(), growing(300));
    assert!(!engine.analyze(&items, Outputs::MAX_SPEED).unwrap().stats().timings.compile.is_zero());
    std::thread::scope(|scope| {
        for part in items.chunks(70) {
            scope.spawn(|| {
                let analysis = engine.analyze(part, Outputs::MAX_SPEED).unwrap();
                assert!(analysis.stats().timings.compile.is_zero());
                assert_like_the_cpu(&analysis, part);
            });
        }
    });
}

#[test]
fn the_future_wakes_itself_and_may_be_dropped() {
    struct Notify(mpsc::Sender<()>);
    impl Wake for Notify {
        fn wake(self: Arc<Self>) {
            let _ = self.0.send(());
        }
    }
    let Some((device, queue)) = open(Default::default()) else { return };
    let (engine, items, (sender, woken)) = (Engine::with_device(device, queue).unwrap(), growing(50), mpsc::channel());
    let _ = pin!(engine.analyze_async(&items, Outputs::MAX_SPEED)).poll(&mut Context::from_waker(Waker::noop()));
    let (mut future, waker) =
        (pin!(engine.analyze_async(&items, Outputs::MAX_SPEED)), Waker::from(Arc::new(Notify(sender))));
    loop {
        match future.as_mut().poll(&mut Context::from_waker(&waker)) {
            Poll::Ready(analysis) => return assert_like_the_cpu(&analysis.unwrap(), &items),
            Poll::Pending => woken.recv().unwrap(),
        }
    }
}

#[test]
fn a_lost_device_is_an_error_and_never_zeros() {
    for warm in [false, true] {
        let Some((device, queue)) = open(Default::default()) else { return };
        let (engine, items) = (Engine::with_device(device.clone(), queue).unwrap(), growing(10));
        if warm {
            engine.analyze(&items, Outputs::MAX_SPEED).unwrap();
        }
        device.destroy();
        for _ in 0..5 {
            assert_eq!(engine.analyze(&items, Outputs::MAX_SPEED).unwrap_err().kind(), ErrorKind::Gpu);
        }
        assert_eq!(engine.curvature(&items, 3).unwrap_err().kind(), ErrorKind::Gpu);
    }
}

#[test]
fn a_failed_allocation_is_an_error() {
    let Some((device, queue)) =
        open(wgpu::Limits { max_buffer_size: 1024, max_storage_buffer_binding_size: 1024, ..Default::default() })
    else {
        return;
    };
    assert_eq!(Engine::with_device(device, queue).unwrap_err().kind(), ErrorKind::Gpu);
}

#[test]
fn auto_does_not_start_a_device_for_a_small_model() {
    let engine = Engine::new(Backend::Auto).unwrap();
    assert_eq!(engine.analyze(&growing(1000), Outputs::BOUNDS).unwrap().stats().on_cpu, 1000);
    assert!(engine.adapter().is_none());
}
