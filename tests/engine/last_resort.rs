//! The scalar path that takes what the CPU's kernels cannot settle, against the reference's equations.

use fastrand::Rng;
use hodograph::{Backend, Bezier, Bounds, Cone, Engine, Outputs};

use crate::common::{assert_near, cpu};
use crate::shapes::{build, bumpy};

#[test]
fn it_gives_the_references_bounds_where_the_kernels_give_up() {
    let mut rng = Rng::with_seed(1);
    // One weight is under 10⁻³¹ of the others, which no kernel takes.
    let net = |k: usize| {
        let degrees = [2 + k % 3, k % 4];
        let shape = bumpy(&mut rng, degrees, 0.2, 2.0);
        let at = rng.usize(..shape.points().len());
        build(degrees, shape.points(), shape.weights().enumerate().map(|(k, w)| if k == at { w * 1e-32 } else { w }))
    };
    let nets: Vec<_> = (0..400).map(net).collect();
    let [got, wanted] =
        [cpu(), Engine::new(Backend::Reference).unwrap()].map(|engine| engine.analyze(&nets, Outputs::BOUNDS).unwrap());
    for (got, wanted) in got.iter().zip(wanted.iter()) {
        let cones = |bounds: Bounds<'_>| [bounds.tangent_cones(), bounds.normal_cone().as_slice()].concat();
        for (got, wanted) in cones(got).iter().zip(cones(wanted)) {
            assert_near(got.half_angle(), wanted.half_angle(), 1e-7);
        }
        for (got, wanted) in got.max_speed().iter().zip(wanted.max_speed()) {
            assert_near(got / wanted, 1.0, 1e-10);
        }
        assert_eq!(got.is_degenerate(), wanted.is_degenerate());
    }
    let with_cones = got.normal_cones().iter().filter(|cone| !cone.is_any()).count();
    assert!(with_cones > 100, "{with_cones}");
}

#[test]
fn weights_far_apart_cost_its_tangent_cones_no_more_than_the_references() {
    let mut rng = Rng::with_seed(2);
    let is_beyond_the_kernels = |net: &Bezier| net.weights().any(|a| net.weights().any(|b| a > 1e31 * b));
    let nets = (0..2000).map(|k| bumpy(&mut rng, [2 + k % 3, k % 4], 0.2, 1e40));
    let nets: Vec<_> = nets.filter(is_beyond_the_kernels).collect();
    let [got, wanted] = [cpu(), Engine::new(Backend::Reference).unwrap()]
        .map(|engine| engine.analyze(&nets, Outputs::TANGENT_CONES).unwrap());
    let pairs = got.tangent_cones().as_flattened().iter().zip(wanted.tangent_cones().as_flattened());
    let convex: Vec<_> = pairs.filter(|(_, wanted)| wanted.half_angle() < 1.5).collect();
    assert!(convex.len() > 100, "{}", convex.len());
    for (got, wanted) in convex {
        assert_near(got.half_angle(), wanted.half_angle(), 1e-6 + 0.01 * wanted.half_angle());
    }
}

#[test]
fn only_a_cone_of_every_direction_is_any() {
    let about_x = |half_angle| Cone::new([1.0, 0.0, 0.0], half_angle).unwrap();
    assert!(Cone::ANY.is_any() && about_x(std::f64::consts::PI).is_any() && !about_x(3.1).is_any());
}
