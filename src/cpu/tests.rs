//! The kernels on every instruction set that this machine has, where the other tests use only the widest.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::instruction_set::levels;
use super::lanes::{reciprocal_root, splat};
use super::schedule::analyze;
use crate::batch::{Analysis, Request, Selection, by_reference};
use crate::{Bezier, Monitor, Patch};

#[test]
fn every_instruction_set_agrees_with_the_reference() {
    let mut rng = fastrand::Rng::with_seed(1);
    let patch = |k: usize| {
        let ([m, n], ratio) = ([1 + k % 4, 1 + k % 3], if k % 5 < 2 { 1.0f64 } else { 2.0 });
        let mut point = |k: usize| [(k / (n + 1)) as f64, (k % (n + 1)) as f64, 0.0].map(|x| x + 0.3 * rng.f64());
        let points: Vec<_> = (0..(m + 1) * (n + 1)).map(&mut point).collect();
        Bezier::from(
            Patch::from_cartesian([m, n], points.clone(), points.iter().map(|_| ratio.powf(rng.f64()))).unwrap(),
        )
    };
    let patches: Vec<_> = (0..300).map(patch).collect();
    for level in levels() {
        let (mut analysis, monitor) = (Analysis::default(), Monitor::default());
        let items: Vec<_> = patches.iter().collect();
        let mut rows = analysis.rows(items[..].into(), Request::default(), &monitor).unwrap();
        analyze(level, &mut rows, Selection::All(items.len()));
        for (patch, got) in patches.iter().zip(analysis.iter()) {
            let wanted = by_reference::bounds(patch, Request::default());
            let looseness = got.normal_cone().unwrap().half_angle() / wanted.normal_cone.half_angle();
            assert!((1.0 - 1e-7..1.01).contains(&looseness), "{level:?}: {looseness}");
            assert!((got.max_speed()[1] / wanted.max_speed[1] - 1.0).abs() < 1e-9);
            assert_eq!(got.bounding_box(), Some(wanted.extent));
        }
    }
}

#[test]
fn the_reciprocal_root_is_as_accurate_as_the_allowance_assumes() {
    fn root<S: Simd>(simd: S, x: f64) -> f64 {
        reciprocal_root::<S>(splat(simd, x))[0]
    }
    let mut rng = fastrand::Rng::with_seed(2);
    for (level, x) in
        levels().into_iter().flat_map(|level| [level; 20_000]).map(|level| (level, (1800.0 * rng.f64() - 930.0).exp2()))
    {
        let y = dispatch!(level, simd => root(simd, x));
        assert!((y * x.sqrt() - 1.0).abs() <= 2.0 * f64::EPSILON, "{level:?}: {x:e}");
    }
}
