//! Visibility, and the intersection tests.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use hodograph::glam::{DVec3, dvec3};
use hodograph::{Cone, Curve, ErrorKind, Facing, Pair, Pairing, Patch, Verdict, reference};

use crate::common::{assert_near, cpu, engines, pieces};
use crate::shapes;

/// z = 16 s (1 − s) t (1 − t), whose top is at height 1.
fn dome() -> Patch {
    shapes::graph(&[[0.0; 3], [0.0, 4.0, 0.0], [0.0; 3]])
}

fn plane(height: f64) -> Patch {
    shapes::graph(&[[height; 2]; 2])
}

fn to_depth(depth: u32) -> Pairing {
    Pairing::default().max_depth(depth)
}

fn holds(pair: &Pair, [s, t]: [f64; 2]) -> bool {
    pair.domains.iter().all(|[u, v]| u[0] <= s && s <= u[1] && v[0] <= t && t <= v[1])
}

#[test]
fn visibility_facing_and_draft() {
    let normals = reference::normal_cone(&shapes::cylinder(1.0, 1.0)).cone();
    assert_near(normals.visibility().unwrap().half_angle(), FRAC_PI_4, 1e-9);
    assert_eq!(normals.facing([1.0, 0.1, 0.0]), Facing::Toward);
    assert_eq!(normals.facing([-1e300, -1e299, 0.0]), Facing::Away);
    for direction in [dvec3(1.0, -0.1, 0.0), DVec3::X, DVec3::Z, DVec3::ZERO, DVec3::NAN] {
        assert_eq!(normals.facing(direction), Facing::MayHoldSilhouette);
    }
    assert_eq!((Cone::ANY.visibility(), Cone::ANY.facing(DVec3::Z)), (None, Facing::MayHoldSilhouette));
    let [least, greatest] = Cone::new(dvec3(1.0, 0.0, 1.0), 0.1).unwrap().draft(DVec3::Z);
    assert_near(least, FRAC_PI_4 - 0.1, 1e-12);
    assert_near(greatest, FRAC_PI_4 + 0.1, 1e-12);
    assert_eq!(Cone::ANY.draft(DVec3::Z), [-FRAC_PI_2, FRAC_PI_2]);
}

#[test]
fn curves_cross_at_most_once_if_no_tangents_are_parallel() {
    let (arc, line) = (shapes::ellipse(1.0, 1.0), |from, to| Curve::polynomial([from, to]).unwrap());
    assert!(arc.crosses_at_most_once(&line([0.0, 0.0, 0.0], [1.0, 1.0, 0.0])));
    // This chord crosses twice, whichever way it runs.
    assert!(!arc.crosses_at_most_once(&line([1.2, 0.0, 0.0], [0.0, 1.2, 0.0])));
    assert!(!arc.crosses_at_most_once(&line([0.0, 1.2, 0.0], [1.2, 0.0, 0.0])));
}

/// The squared area between three of their directions is subnormal.
#[test]
fn curves_that_are_all_but_straight_get_their_cones() {
    let (mut rng, across) =
        (fastrand::Rng::with_seed(1), Curve::polynomial([[1.0, -1.0, 0.0], [1.0, 1.0, 0.0]]).unwrap());
    for bumps in [1e-78, 1e-79, 1e-80].repeat(20) {
        let points = (0..5).map(|k| (shapes::vector(&mut rng) * bumps).with_x(f64::from(k)));
        assert!(Curve::polynomial(points).unwrap().crosses_at_most_once(&across));
    }
}

#[test]
fn a_small_loop_is_never_loop_free_until_it_is_cut() {
    let (dome, plane) = (dome(), plane(0.999));
    assert!(!dome.is_loop_free_with(&plane));
    assert!(shapes::graph(&[[0.0; 2], [2.0; 2]]).is_loop_free_with(&plane));
    // The loop, on which s (1 − s) t (1 − t) is 0.999 / 16.
    let on_loop = (-9..=9).flat_map(|k| {
        let x = f64::from(k) * 0.0017;
        let y = (0.25 - 0.999 / 16.0 / (0.25 - x * x)).sqrt();
        [[0.5 + x, 0.5 + y], [0.5 + x, 0.5 - y]]
    });
    for (engine, depth) in engines().iter().flat_map(|engine| [0, 2, 9].map(|depth| (engine, depth))) {
        let found = engine.pairs(&pieces([dome.clone()]), &pieces([plane.clone()]), to_depth(depth)).unwrap().pairs;
        assert!(on_loop.clone().all(|at| found.iter().any(|pair| holds(pair, at))));
        for pair in found.iter().filter(|pair| pair.verdict == Verdict::LoopFree) {
            assert!(pair.depth > 0 && !on_loop.clone().all(|at| holds(pair, at)));
        }
        assert_eq!(found.iter().all(|pair| pair.verdict == Verdict::LoopFree), depth == 9);
    }
}

#[test]
fn tangent_contact_stays_undecided_and_a_gap_is_apart() {
    let others = pieces([plane(1.01), plane(1.0), plane(9.0)]);
    let found = cpu().pairs(&pieces([dome()]), &others, to_depth(6)).unwrap();
    assert_eq!(found.overlapping, 2);
    assert!(found.pairs.iter().all(|pair| pair.patches == [0, 1]));
    let undecided: Vec<_> = found.pairs.iter().filter(|pair| pair.verdict == Verdict::Undecided).collect();
    assert!(undecided.iter().any(|pair| holds(pair, [0.5, 0.5])));
    assert!(undecided.iter().all(
        |pair| pair.depth == 6 && pair.domains.as_flattened().as_flattened().iter().all(|u| (u - 0.5).abs() < 0.04)
    ));
    assert!(
        cpu().pairs(&others, &pieces([shapes::ellipse(1.0, 1.0)]), to_depth(1)).is_err()
            && cpu().pairs(&others, &others, to_depth(17)).is_err()
    );
}

#[test]
fn the_limit_on_pairs_also_counts_the_quarters_of_either_model_by_their_points() {
    // An 11×11 patch has the points of nine bicubics. It is in two pairs, and quartered once.
    let (large, small) = (pieces([shapes::graph(&[[0.0; 12]; 12])]), pieces([plane(0.0), plane(0.0)]));
    for [a, b] in [[&large, &small], [&small, &large]] {
        let count = |most| cpu().pairs(a, b, to_depth(1).max_pairs(most)).map(|found| found.pairs.len());
        assert_eq!(count(35).unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(count(36).unwrap(), 32);
    }
}

#[test]
fn a_loop_where_the_normal_all_but_vanishes_is_not_missed() {
    // A slope that begins with a tiny bump. The plane passes over its whole rim, and under the bump's top.
    let point = |k: usize| {
        [
            [0.0, 1e-5, 2e-5, 1.0][k / 3],
            (k % 3) as f64 / 2.0,
            [-1e-8, -1e-8, -1e-8, -1.0][k / 3] + if k == 4 { 1e-5 } else { 0.0 },
        ]
    };
    let (slope, level) = (Patch::polynomial([3, 2], (0..12).map(point)).unwrap(), plane(0.0));
    assert!(
        slope.point(1e-3, 0.5).z > 0.0 && slope.edges().iter().all(|edge| edge.points().all(|point| point.z < 0.0))
    );
    assert!(reference::normal_cone(&slope).is_degenerate() && !slope.is_loop_free_with(&level));
    let found = cpu().pairs(&pieces([slope]), &pieces([level]), to_depth(0)).unwrap();
    assert_eq!(found.pairs[0].verdict, Verdict::Undecided);
}

/// z = c (a(s) + a(t)), where a has the coefficients (w, −1, w) and the weights (1, w, 1), and so is least, 0, at ½.
fn bowl(c: f64, w: f64) -> Patch {
    let (heights, weights) = ([w, -1.0, w], [1.0, w, 1.0]);
    let point = |k: usize| [(k / 3) as f64 - 1.0, (k % 3) as f64 - 1.0, c * (heights[k / 3] + heights[k % 3])];
    Patch::from_cartesian([2, 2], (0..9).map(point), (0..9).map(|k| weights[k / 3] * weights[k % 3])).unwrap()
}

#[test]
fn a_touch_is_never_lost_in_the_rounding_of_larger_ancestors() {
    let floor =
        pieces([Patch::polynomial([1, 1], [[-1., -1., 0.], [-1., 1., 0.], [1., -1., 0.], [1., 1., 0.]]).unwrap()]);
    for (c, w) in [3.0, -7.0, 11.0].into_iter().flat_map(|c| [5.0, 37.0, 74.0, 90.0, 333.0].map(|w| (c, w))) {
        let found = cpu().pairs(&pieces([bowl(c, w)]), &floor, to_depth(9)).unwrap().pairs;
        let touching: Vec<_> = found.iter().filter(|pair| holds(pair, [0.5, 0.5])).collect();
        assert_eq!(touching.len(), 16, "{c} {w}");
        assert!(touching.iter().all(|pair| pair.verdict == Verdict::Undecided));
    }
}

#[test]
fn parts_of_one_plane_are_never_loop_free_however_far_away() {
    let square = |offset: f64, weights: [f64; 4]| {
        let corners = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]].map(|[x, y]| dvec3(x, y, 3.0 * x - y) + offset);
        pieces([Patch::from_cartesian([1, 1], corners, weights).unwrap()])
    };
    for (engine, offset) in engines().iter().flat_map(|engine| [0.0, 1e3, 1e9, 1e13].map(|offset| (engine, offset))) {
        let (a, b) = (square(offset, [1.0, 3.0, 2.0, 7.0]), square(offset, [5.0, 1.0, 1.0, 3.0]));
        let found = engine.pairs(&a, &b, to_depth(3)).unwrap().pairs;
        assert!(found.len() >= 64 && found.iter().all(|pair| pair.verdict == Verdict::Undecided), "{offset}");
    }
}

#[test]
fn a_crossing_far_from_the_origin_is_still_loop_free() {
    let moved = |patch: Patch| pieces([shapes::mapped(&patch, |_, point| point + 1e9, 1.0)]);
    let found = cpu().pairs(&moved(dome()), &moved(plane(0.5)), to_depth(5)).unwrap().pairs;
    assert!(!found.is_empty() && found.iter().all(|pair| pair.verdict == Verdict::LoopFree));
}
