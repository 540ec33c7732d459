//! Every backend against direct evaluation, and against the reference.

use std::f64::consts::{FRAC_PI_4, PI};

use fastrand::Rng;
use hodograph::glam::DVec3;
use hodograph::{Analysis, Backend, Bezier, Cone, Curve, Engine, ErrorKind, NormalRoute, Outputs, Request};

use crate::common::{accuracy, assert_near, assert_vectors, cpu, engines, median};
use crate::direct::{Claim, Direct};
use crate::shapes;

/// On the GPU each of these is a kernel to compile.
const DEGREES: [[usize; 2]; 10] = [[1, 0], [3, 0], [25, 0], [1, 1], [2, 1], [2, 2], [3, 3], [2, 5], [10, 10], [25, 2]];

fn check_on_all(items: &[Bezier], request: Request) -> Vec<Analysis> {
    let samples: Vec<_> = items.iter().map(|item| Direct::new(item).sample()).collect();
    let check = |engine: &Engine| {
        let analysis = engine.analyze(items, request).unwrap();
        for (row, (samples, bounds)) in samples.iter().zip(analysis.iter()).enumerate() {
            samples
                .check(&bounds.into(), &format!("{}, row {row}, degrees {:?}", engine.backend(), items[row].degrees()));
        }
        analysis
    };
    engines().iter().map(check).collect()
}

fn half_angles(analysis: &Analysis) -> impl Iterator<Item = f64> {
    analysis
        .iter()
        .flat_map(|bounds| bounds.tangent_cones().iter().copied().chain(bounds.normal_cone()))
        .map(|cone| cone.half_angle())
}

#[track_caller]
fn assert_like_the_reference(analysis: &Analysis, reference: &Analysis) {
    for (got, wanted) in half_angles(analysis).zip(half_angles(reference)).filter(|(_, wanted)| *wanted < 1.4) {
        assert_near(got, wanted, 3e-3 + 0.04 * wanted);
    }
    for (got, wanted) in analysis.iter().zip(reference.iter()) {
        assert_eq!((got.bounding_box(), got.is_degenerate()), (wanted.bounding_box(), wanted.is_degenerate()));
        got.max_speed().iter().zip(wanted.max_speed()).for_each(|(got, wanted)| assert_near(got / wanted, 1.0, 2e-3));
    }
}

fn random(seed: u64, degrees: &[[usize; 2]], each: usize) -> Vec<Bezier> {
    let mut rng = Rng::with_seed(seed);
    let classes = degrees.iter().flat_map(|&degrees| [(degrees, 1.0), (degrees, 2.5)]).cycle();
    classes
        .take(2 * each * degrees.len())
        .map(|(degrees, ratio)| shapes::bumpy(&mut rng, degrees, 0.25, ratio))
        .collect()
}

#[test]
fn bounds_hold_and_agree_across_degrees() {
    let items = random(1, &DEGREES, 5);
    let analyses = check_on_all(&items, Request::default());
    for analysis in &analyses[1..] {
        assert_like_the_reference(analysis, &analyses[0]);
    }
    for analysis in &analyses[2..] {
        assert_eq!((analysis.stats().on_gpu, analysis.stats().redone_in_f64), (items.len(), 0));
    }
}

#[test]
fn bounds_hold_on_awkward_nets() {
    let mut rng = Rng::with_seed(2);
    let classes = DEGREES[..8].iter().flat_map(|&degrees| [(degrees, 1.0), (degrees, 3.0), (degrees, 1.2)]);
    let items: Vec<_> = classes.flat_map(|(degrees, ratio)| shapes::awkward(&mut rng, degrees, ratio)).collect();
    check_on_all(&items, Request::default());
}

#[test]
fn bounds_hold_by_the_tangent_route() {
    let mut rng = Rng::with_seed(3);
    let mut items = random(3, &[[3, 0], [2, 1], [3, 3]], 10);
    items.extend([1.0, 1.3].into_iter().flat_map(|ratio| shapes::awkward(&mut rng, [3, 3], ratio)));
    items.push(shapes::cylinder(1.0, 5.0).into());
    for analysis in check_on_all(&items, Request::default().normals(NormalRoute::Tangents)) {
        assert_near(analysis.iter().last().unwrap().normal_cone().unwrap().half_angle(), FRAC_PI_4, 1e-3);
    }
}

/// Enough of one class makes the GPU unroll its kernel.
#[test]
fn unrolled_kernels_give_what_looped_ones_do() {
    let mut rng = Rng::with_seed(4);
    let quick = Request::new(Outputs::NORMAL_CONE).normals(NormalRoute::Tangents);
    for (degrees, ratio, request) in [
        ([3, 3], 2.0, Request::default()),
        ([3, 2], 1.0, Request::default()),
        ([3, 0], 2.0, Request::default()),
        ([2, 2], 1.2, quick),
    ] {
        let plain: Vec<_> = (0..40).map(|_| shapes::bumpy(&mut rng, degrees, 0.25, ratio)).collect();
        let awkward = shapes::awkward(&mut rng, degrees, ratio);
        for engine in &engines()[1..] {
            // An engine of its own, so that the other tests go on with the looped kernels.
            let engine = Engine::new(engine.backend()).unwrap();
            let analysis = engine
                .analyze(&awkward.iter().chain(plain.iter().cycle()).take(5000).collect::<Vec<_>>(), request)
                .unwrap();
            for (item, bounds) in awkward.iter().chain(&plain).zip(analysis.iter()) {
                Direct::new(item).sample().check(&bounds.into(), "unrolled");
            }
            assert!(analysis.stats().redone_in_f64 <= awkward.len());
            if request != quick {
                assert_like_the_reference(
                    &engine.analyze(&plain, request).unwrap(),
                    &engines()[0].analyze(&plain, request).unwrap(),
                );
            }
        }
    }
}

#[test]
fn high_degrees_go_to_the_cpu_and_are_counted() {
    let items = random(5, &[[16, 16], [2, 2]], 1);
    for analysis in check_on_all(&items, Request::default()).iter().skip(2) {
        assert_eq!((analysis.stats().on_gpu, analysis.stats().on_cpu), (2, 2));
    }
    let highest = shapes::bumpy(&mut Rng::with_seed(5), [25, 25], 0.05, 1.1);
    let bounds = Claim::from(cpu().analyze(&[&highest], Outputs::BOUNDS).unwrap().get(0).unwrap());
    Direct::new(&highest).sample().check(&bounds, "25×25");
    assert!(bounds.normal_cone.unwrap().half_angle() < 0.5);
}

#[test]
fn nets_agree_and_are_the_scaled_derivatives() {
    let items = random(6, &[[3, 0], [1, 1], [3, 3], [5, 2], [10, 10]], 2);
    let request = Outputs::HODOGRAPHS | Outputs::BOUNDING_VECTORS | Outputs::NORMAL_NET;
    let wanted = engines()[0].analyze(&items, request).unwrap();
    for (item, bounds) in items.iter().zip(wanted.iter()) {
        let (direct, at @ [s, t]) = (Direct::new(item), [0.3, 0.8]);
        let weights = shapes::build(item.degrees(), item.weights().map(DVec3::splat), item.weights().map(|_| 1.0));
        let w = Direct::new(&weights).derivative([0, 0], at).x;
        let [xs, xt] = [[1, 0], [0, 1]].map(|orders| direct.derivative(orders, at));
        let nets = bounds.hodographs().iter().chain(bounds.normal_net());
        nets.zip([w * w * xs, w * w * xt, w.powi(3) * xs.cross(xt)])
            .for_each(|(net, wanted)| assert_vectors(&[net.evaluate(s, t)], &[wanted], 1e-12));
    }
    for engine in &engines()[1..] {
        let analysis = engine.analyze(&items, request).unwrap();
        assert_eq!(analysis.stats().redone_in_f64, 0);
        for [got, wanted] in analysis.iter().zip(wanted.iter()).map(<[_; 2]>::from) {
            let [got, wanted] = [got, wanted]
                .map(|b| b.hodographs().iter().chain(b.bounding_vectors()).chain(b.normal_net()).collect::<Vec<_>>());
            assert_eq!(
                got.iter().map(|net| net.shape()).collect::<Vec<_>>(),
                wanted.iter().map(|net| net.shape()).collect::<Vec<_>>()
            );
            got.iter()
                .zip(wanted)
                .for_each(|(got, wanted)| assert_vectors(got.values(), wanted.values(), accuracy(engine)));
        }
    }
}

#[test]
fn bounds_are_tight() {
    let items = random(7, &[[2, 2], [3, 3]], 25);
    let samples: Vec<_> = items.iter().map(|item| Direct::new(item).sample()).collect();
    for engine in engines() {
        let analysis = engine.analyze(&items, Outputs::BOUNDS).unwrap();
        let cones = analysis.iter().zip(&samples).map(|(bounds, samples)| {
            bounds.normal_cone().map(|cone| cone.half_angle() / samples.widest(2, cone, false)).unwrap()
        });
        assert!(median(cones.collect()) < 1.02);
        assert!(
            median(
                analysis
                    .iter()
                    .zip(&samples)
                    .map(|(bounds, samples)| bounds.max_speed()[0] / samples.fastest(0))
                    .collect()
            ) < 1.1
        );
    }
}

#[test]
fn a_pole_keeps_its_cone_in_f32_and_is_flagged() {
    let mut rng = Rng::with_seed(8);
    let octant = shapes::torus(0.0, 2.0);
    let noisy = shapes::mapped(&octant, |_, point| point + 100.0 + shapes::vector(&mut rng) * 1e-10, 1.0);
    for analysis in check_on_all(&[octant.into(), noisy], Request::default()) {
        assert_eq!(analysis.stats().redone_in_f64, 0);
        for bounds in analysis.iter() {
            assert!(bounds.is_degenerate());
            assert_near(bounds.normal_cone().unwrap().half_angle().to_degrees(), 54.74, 0.3);
        }
    }
}

#[test]
fn only_a_vector_that_vanishes_is_flagged() {
    let cusp = Curve::polynomial([[0.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]]).unwrap();
    let doubled = Curve::polynomial([[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0]]).unwrap();
    // Its end tangents are opposite, so that their mean is no axis.
    let hairpin = Curve::polynomial([[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]]).unwrap();
    for analysis in check_on_all(&[cusp, doubled, hairpin].map(Bezier::from), Request::default()) {
        assert_eq!(analysis.iter().map(|bounds| bounds.is_degenerate()).collect::<Vec<_>>(), [true, false, false]);
        half_angles(&analysis).zip([PI, FRAC_PI_4, PI]).for_each(|(got, wanted)| assert_near(got, wanted, 1e-3));
    }
}

#[test]
fn a_polynomial_sliver_is_settled_in_f32_and_a_rational_one_in_f64() {
    let turn = shapes::rotation(&mut Rng::with_seed(9));
    let sliver = |ratio| {
        let flat = shapes::bumpy(&mut Rng::with_seed(9), [3, 3], 0.0, ratio);
        shapes::mapped(&flat, |_, point| turn * point.with_x(point.x * 1e-6), 1.0)
    };
    for (engine, analysis) in engines().iter().zip(check_on_all(&[sliver(1.0), sliver(1.5)], Request::default())) {
        assert_eq!(analysis.stats().redone_in_f64, usize::from(engine.backend() == Backend::Gpu));
        assert!(analysis.iter().all(|bounds| bounds.normal_cone().unwrap().half_angle() < 2e-4));
    }
}

/// The corners decide the cone of a saddle and not that of a bumpy patch, so the bumpy ones are put off.
#[test]
fn a_few_hard_patches_among_easy_ones_get_the_rows_that_they_would_alone() {
    let mut rng = Rng::with_seed(7);
    let saddle = Bezier::from(shapes::graph(&[0., 1., 2., 3.].map(|s| [0., 1., 2., 3.].map(|t| 0.01 * s * t))));
    let item = |row| if row % 5 == 2 { shapes::bumpy(&mut rng, [3, 3], 0.2, 1.0) } else { saddle.clone() };
    let items: Vec<_> = (0..43).map(item).collect();
    let together = cpu().analyze(&items, Outputs::BOUNDS).unwrap();
    for (item, bounds) in items.iter().zip(together.iter()) {
        let alone = cpu().analyze(&vec![item.clone(); 8], Outputs::BOUNDS).unwrap();
        assert_eq!(format!("{bounds:?}"), format!("{:?}", alone.get(0).unwrap()));
    }
}

#[test]
fn rows_do_not_depend_on_threads_neighbours_or_streaming() {
    let mut items = random(10, &DEGREES[..8], 40);
    items.extend(shapes::awkward(&mut Rng::with_seed(10), [3, 3], 2.0));
    Rng::with_seed(10).shuffle(&mut items);
    let text = |analysis: Analysis| analysis.iter().map(|bounds| format!("{bounds:?}")).collect::<Vec<_>>();
    let alone: Vec<_> = items.iter().flat_map(|item| text(cpu().analyze(&[item], Outputs::BOUNDS).unwrap())).collect();
    for threads in [1, 3] {
        assert_eq!(text(cpu().with_threads(threads).unwrap().analyze(&items, Outputs::BOUNDS).unwrap()), alone);
    }
    let (engine, mut endless) = (cpu(), items.iter().cycle());
    let (batch, analysis) = engine.stream(endless.by_ref(), Outputs::BOUNDS).next().unwrap().unwrap();
    assert_eq!((batch.len(), endless.next()), (analysis.len(), Some(&items[batch.len() % items.len()])));
    assert_eq!(text(analysis)[..alone.len()], alone);
}

#[test]
fn only_what_is_asked_for_is_given() {
    for engine in engines() {
        let analysis = engine.analyze(&random(11, &[[2, 2]], 1)[1..], Outputs::NORMAL_CONE).unwrap();
        let bounds = analysis.get(0).unwrap();
        assert!(bounds.normal_cone().is_some_and(|cone| cone != Cone::ANY) && analysis.get(1).is_none());
        assert!(bounds.bounding_box().is_none() && bounds.tangent_cones().is_empty() && bounds.max_speed().is_empty());
        assert!(bounds.hodographs().is_empty() && bounds.normal_net().is_none());
        assert!(engine.analyze(&[] as &[Bezier], Outputs::BOUNDS | Outputs::NORMAL_NET).unwrap().is_empty());
    }
}

#[test]
fn a_net_that_overflows_is_an_error() {
    let plain = shapes::bumpy(&mut Rng::with_seed(12), [2, 2], 0.2, 2.0);
    for engine in engines() {
        let items = [plain.clone(), shapes::mapped(&plain, |_, point| point, 1e120)];
        let error =
            engine.analyze(&items, Outputs::HODOGRAPHS | Outputs::BOUNDING_VECTORS | Outputs::NORMAL_NET).unwrap_err();
        assert_eq!((error.kind(), error.item()), (ErrorKind::Limit, Some(1)));
    }
}

#[test]
fn a_stream_gives_each_error_in_its_place() {
    let line = |weight: f64| Curve::from_cartesian([DVec3::ZERO, DVec3::X], [weight; 2]);
    let items = [line(1.0), line(1.0), line(-1.0), line(1.0), line(1e200)];
    let batches: Vec<_> = cpu()
        .try_stream(items, Outputs::HODOGRAPHS)
        .map(|batch| batch.map(|(items, _)| items.len()).map_err(|error| error.item()))
        .collect();
    assert_eq!(batches, [Ok(2), Err(None), Err(Some(4))]);
}
