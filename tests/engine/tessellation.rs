//! Tessellation rates.

#[path = "../../benches/support/deviation.rs"]
mod deviation;

use deviation::Shape;
use fastrand::Rng;
use hodograph::glam::DVec3;
use hodograph::{Bezier, ErrorKind, Patch};

use crate::common::cpu;
use crate::shapes;

#[track_caller]
pub fn assert_within(item: &Bezier, steps: &[impl Into<u64> + Copy], tolerance: f64) {
    let steps = [0, 1].map(|k| steps.get(k).map_or(1, |&steps| u32::try_from(steps.into()).unwrap()));
    let deviation = Shape::new(item).deviation(steps, tolerance);
    assert!(deviation <= tolerance, "{deviation} is over {tolerance} with {steps:?} steps on {item:?}");
}

#[test]
fn triangles_stay_within_the_tolerance() {
    let mut rng = Rng::with_seed(1);
    let mut items = shapes::skittle();
    for degrees in [[3, 0], [1, 1], [2, 1], [3, 3]] {
        items.extend(
            [(0.0, 6.0), (0.4, 1.0), (0.4, 4.0), (3.0, 2.0), (0.2, 1e4)]
                .map(|(bumps, ratio)| shapes::bumpy(&mut rng, degrees, bumps, ratio)),
        );
    }
    // Flat, but not convex: a triangle would stick out of it.
    items.push(
        Patch::polynomial([1, 1], [[0.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.2, 0.2, 0.0]]).unwrap().into(),
    );
    // The tolerance may be larger than the patch.
    for (item, tolerance) in items.iter().flat_map(|item| [5.0, 0.05, 0.002].map(|tolerance| (item, tolerance))) {
        assert_within(item, &item.segments(tolerance).unwrap(), tolerance);
        if !item.is_curve() {
            assert_within(
                item,
                &cpu().cull_records(&[item]).unwrap()[0].segments(tolerance as f32, 1 << 24),
                tolerance,
            );
        }
    }
}

#[test]
fn straight_directions_and_flat_patches_take_one_step() {
    // A quarter circle of radius 1 needs π/4 / acos(1 − ε) steps, which is 17.6.
    for patch in [shapes::cylinder(1.0, 1000.0), shapes::revolved(&[[1.0, 0.0, 1.0], [0.0, 3.0, 1.0]])] {
        let steps = patch.segments(1e-3).unwrap();
        assert!((18..=22).contains(&steps[0]) && steps[1] == 1, "{steps:?}");
    }
    let trapezium =
        Patch::polynomial([1, 1], [[0.0, 0.0, 0.0], [0.0, 5.0, 0.0], [1.0, 1.0, 0.0], [1.0, 2.0, 0.0]]).unwrap();
    assert_eq!(trapezium.segments(1e-6).unwrap(), [1, 1]);
}

#[test]
fn neighbours_agree_on_a_shared_edge() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..50 {
        let patch = shapes::patch(&mut rng, [2, 3]);
        let edge = &patch.edges()[1];
        // The neighbour has the edge backwards, as its side t = 0, and with its weights doubled.
        let controls: Vec<_> = edge.points().zip(edge.weights()).collect();
        let controls: Vec<_> =
            controls.into_iter().rev().flat_map(|(point, w)| [(point, 2.0 * w), (point + DVec3::X, 1.0)]).collect();
        let neighbour =
            Patch::from_cartesian([3, 1], controls.iter().map(|c| c.0), controls.iter().map(|c| c.1)).unwrap();
        // So fine that the last bits of the bound decide.
        assert_eq!(patch.edge_segments(1e-17).unwrap()[1], neighbour.edge_segments(1e-17).unwrap()[2]);
        assert_within(edge, &patch.edge_segments(1e-2).unwrap()[1..2], 1e-2);
    }
}

#[test]
fn bad_tolerances_are_errors_and_awkward_nets_are_not() {
    let octant = shapes::torus(0.0, 1.0);
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(octant.segments(tolerance).unwrap_err().kind(), ErrorKind::Invalid);
    }
    assert_eq!(octant.segments(1e-300).unwrap_err().kind(), ErrorKind::Limit);
    for item in shapes::awkward(&mut Rng::with_seed(3), [2, 2], 1.02) {
        let extent = item.bounding_box();
        let tolerance = 0.01 * (extent.max() - extent.min()).max_element().max(1e-300);
        assert_within(&item, &item.segments(tolerance).unwrap(), tolerance);
    }
}
