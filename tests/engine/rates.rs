//! Tessellation rates and culling records as outputs of a batch, and the culling pass that groups by rate.

use fastrand::Rng;
use hodograph::glam::Vec3;
use hodograph::render::CullRecord;
use hodograph::{Backend, Bezier, Engine, ErrorKind, Outputs, Parameter, Patch, Request};

use crate::common::{cpu, engines};
use crate::shapes;
use crate::tessellation::assert_within;

fn cells(steps: &[u64]) -> f64 {
    steps.iter().product::<u64>() as f64
}

fn check(engine: &Engine, items: &[Bezier], tolerance: f64) {
    let analysis = engine.analyze(items, Request::new(Outputs::CULL_RECORDS).segments(tolerance)).unwrap();
    // Of the cells over those that one patch by itself gets, for equal weights and for others.
    let mut logarithms = [vec![], vec![]];
    for (item, bounds) in items.iter().zip(analysis.iter()) {
        assert_within(item, bounds.segments(), tolerance);
        let ratio = cells(bounds.segments()) / cells(&item.segments(tolerance).unwrap());
        logarithms[usize::from(!item.is_polynomial())].push(ratio.ln());
        assert_eq!(bounds.cull_record().is_none(), item.is_curve());
        if let Some(record) = bounds.cull_record() {
            // The form must hold on any grid, and a coarse one shows a term that is too small.
            for [s, t] in [[1, 1], [1, 5], [5, 1]] {
                let steps = Vec3::new((s * s) as f32, (s * t) as f32, (t * t) as f32).recip();
                assert_within(item, &[s as u32, t as u32], record.flatness().dot(steps).into());
            }
            let alone = CullRecord::new(item, bounds).unwrap();
            assert_eq!(
                (record.center(), record.radius(), record.apex()),
                (alone.center(), alone.radius(), alone.apex())
            );
        }
    }
    // On random nets a batch does not take the time to measure large grids, which costs most with random weights.
    for (logarithms, most) in logarithms.iter().zip([1.5, 3.0]) {
        let ratio = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
        assert!(ratio < most, "{}: {ratio} times the cells at {tolerance}", engine.backend());
    }
}

#[test]
fn a_batchs_rates_and_records_hold_on_every_backend() {
    let (mut rng, mut items) = (Rng::with_seed(1), shapes::skittle());
    for degrees in [[3, 0], [17, 0], [1, 1], [1, 2], [2, 2], [3, 3], [7, 1], [4, 5]] {
        let kinds = [(0.0, 6.0), (0.3, 1.0), (0.3, 2.0), (0.1, 1e4)];
        items.extend(kinds.map(|(bumps, ratio)| shapes::bumpy(&mut rng, degrees, bumps, ratio)));
    }
    for engine in engines().iter().filter(|engine| engine.backend() != Backend::Reference) {
        check(engine, &items, 0.02);
    }
    check(&cpu().with_instruction_set(cpu().instruction_set()).unwrap(), &items[items.len() - 16..], 0.003);
}

#[test]
fn exact_hodographs_get_grids_at_degrees_that_no_constructor_takes() {
    let mut rng = Rng::with_seed(5);
    let along_s = |patch: &Patch| patch.exact_hodograph(Parameter::S).unwrap();
    let tolerance = |patch: &Patch| 0.05 * patch.bounding_box().min().distance(patch.bounding_box().max());

    let first = along_s(&shapes::bumpy(&mut rng, [13, 2], 0.3, 1.0).try_into().unwrap());
    let analysis = cpu().analyze(&[&first], Request::new(Outputs::NONE).segments(tolerance(&first))).unwrap();
    assert_within(&first, analysis.get(0).unwrap().segments(), tolerance(&first));

    let second = along_s(&along_s(&shapes::bumpy(&mut rng, [19, 1], 0.05, 1.1).try_into().unwrap()));
    assert_eq!([first.degrees(), second.degrees()], [[26, 4], [76, 4]]);
    let (steps, edge) = (second.segments(tolerance(&second)).unwrap()[0], &second.edges()[2]);
    for step in 0..steps {
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|share| edge.point((step as f64 + share) / steps as f64));
        assert!((middle - start).reject_from(end - start).length() <= tolerance(&second));
    }
}

#[cfg(feature = "gpu")]
#[test]
fn the_tuned_shader_for_rates_holds() {
    use hodograph::gpu::Call;

    use crate::common::gpu_is_wanted;

    let Some(engine) = gpu_is_wanted().then(|| Engine::new(Backend::Gpu).unwrap()) else { return };
    let (mut rng, call) = (Rng::with_seed(2), Call::Analyze(Request::new(Outputs::CULL_RECORDS).segments(1.0)));
    engine.prepare_rational(call, [2, 2]).and(engine.prepare_polynomial(call, [2, 2])).unwrap();
    let items: Vec<_> = (0..8).map(|k| shapes::bumpy(&mut rng, [2, 2], 0.3, [1.0, 3.0][k % 2])).collect();
    check(&engine, &items, 0.01);
}

#[test]
fn twist_within_the_surface_costs_a_batch_no_steps() {
    let trapezium = Patch::polynomial([1, 1], [[0., 0., 0.], [0., 5., 0.], [1., 1., 0.], [1., 2., 0.]]).unwrap();
    let (cone, ring) = (shapes::revolved(&[[1.0, 0.0, 1.0], [0.0, 3.0, 1.0]]), shapes::torus(3.0, 1.0));
    let items = [shapes::cylinder(1.0, 1000.0), cone, trapezium, ring];
    for engine in engines() {
        let analysis = engine.analyze(&items, Request::new(Outputs::NONE).segments(1e-3)).unwrap();
        let &[cylinder, cone, trapezium, ring] = analysis.segments() else { panic!("{analysis:?}") };
        // A quarter circle of radius 1 needs π/4 / acos(1 − ε) steps, which is 17.6.
        assert!([cylinder, cone].iter().all(|steps| (18..=22).contains(&steps[0]) && steps[1] == 1), "{analysis:?}");
        assert_eq!(trapezium, [1, 1]);
        assert!(cells(&ring) <= 1.05 * cells(&items[3].segments(1e-3).unwrap()), "{ring:?}");
    }
}

#[test]
fn awkward_nets_get_rates_and_what_cannot_is_named() {
    for engine in engines() {
        for item in shapes::awkward(&mut Rng::with_seed(3), [2, 2], 1.02) {
            let extent = item.bounding_box();
            let tolerance = 0.01 * (extent.max() - extent.min()).max_element().max(1e-300);
            let analysis = engine.analyze(&[&item], Request::new(Outputs::NONE).segments(tolerance)).unwrap();
            assert_within(&item, &analysis.segments()[0], tolerance);
        }
        let fails = |request: Request| {
            let error =
                engine.analyze(&[shapes::cylinder(1e-300, 1e-300), shapes::torus(0.0, 1e20)], request).unwrap_err();
            (error.kind(), error.item())
        };
        assert_eq!(fails(Request::default().segments(f64::NAN)), (ErrorKind::Invalid, None));
        assert_eq!(fails(Request::default().segments(1e-100)), (ErrorKind::Limit, Some(1)));
        assert_eq!(fails(Outputs::CULL_RECORDS.into()), (ErrorKind::Limit, Some(1)));
    }
    assert_eq!(cpu().with_instruction_set("abacus").unwrap_err().kind(), ErrorKind::Invalid);
}

#[cfg(feature = "gpu")]
#[test]
fn groups_hold_the_same_survivors_and_draw_under_twice_their_cells() {
    use hodograph::render::{RateGroup, Visible};

    use crate::culling::{camera, refined_skittle};
    use crate::encoding::Caller;

    let Some(caller) = Caller::open(Default::default()) else { return };
    let (mut rng, records) = (Rng::with_seed(4), cpu().cull_records(&refined_skittle()).unwrap());
    let view = camera(&mut rng, 0, Vec3::new(0.0, 1.02, 0.0), 512).1.pixel_error(0.02);
    let (given, visible) = (caller.buffer(&records), caller.buffer(&vec![[9u32; 4]; records.len()]));
    let groups = caller.buffer(&[[9u32; 8]; RateGroup::COUNT]);
    let encode = |encoder: &mut _, to| {
        caller.engine.encode_culling_by_rate(encoder, &view, given.slice(..), visible.slice(..), to)
    };
    let list: Vec<Visible> = caller.run(&visible, |encoder| {
        assert!(encode(encoder, groups.slice(..16)).is_err());
        encode(encoder, groups.slice(..)).unwrap();
    });
    let (groups, mut survivors): (Vec<RateGroup>, _) = (caller.run(&groups, |_| {}), Vec::new());
    for group in groups.iter().filter(|group| !group.visible().is_empty()) {
        assert_eq!(group.visible().start, survivors.len());
        for entry in &list[group.visible()] {
            let needed = 6 * entry.segments()[0] * entry.segments()[1];
            assert!((needed..2 * needed).contains(&group.vertex_count()), "{entry:?} in {group:?}");
            survivors.push(*entry);
        }
    }
    assert!(groups.iter().filter(|group| group.vertex_count() > 0).count() >= 3);
    survivors.sort_by_key(Visible::index);
    assert_eq!(survivors, caller.cull(&view, &records));
}

#[test]
fn a_records_flatness_holds_whatever_the_tolerance() {
    let corners = [[0., 0., 0.], [0., 1., 0.], [1., 0., 0.], [1., 1., 1.]];
    let patch = Patch::from_cartesian([1, 1], corners, [3e-6, 1.73e-3, 1.73e-3, 1.0]).unwrap();
    // The twist is greatest at the lightest corner.
    let [strip, _] = patch.split(Parameter::S, 1e-4);
    let [cell, _] = strip.split(Parameter::T, 1e-4);
    for (engine, tolerance) in engines().iter().flat_map(|engine| [(engine, 0.1), (engine, 1e32)]) {
        let analysis = engine.analyze(&[&patch], Request::new(Outputs::CULL_RECORDS).segments(tolerance)).unwrap();
        assert_within(&cell, &[1u32, 1], 1e-8 * f64::from(analysis.cull_records()[0].flatness().element_sum()));
    }
}
