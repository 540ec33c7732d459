//! Meshes of thin solids: triangles that must not cross, and sides that must not be crowded.

use std::collections::HashSet;
use std::f64::consts::PI;

use hodograph::formats::{Model, ReadOptions, read_bytes};
use hodograph::glam::{DAffine3, DVec3};
use hodograph::mesh::{Mesh, MeshOptions};
use hodograph::{Knots, NurbsSurface};

use crate::step_writer::{Step, flag};

fn model(text: &str) -> Model {
    read_bytes("part.step", text.as_bytes(), &ReadOptions::default().faces(true)).unwrap()
}

fn triangles(mesh: &Mesh) -> Vec<[DVec3; 3]> {
    assert!(mesh.faults().is_empty(), "{:?}", mesh.faults());
    let part = &mesh.parts()[0];
    part.triangles().iter().map(|corners| corners.map(|k| part.vertices()[k as usize])).collect()
}

fn volume(triangles: &[[DVec3; 3]]) -> f64 {
    triangles.iter().map(|[a, b, c]| a.cross(*b).dot(*c) / 6.0).sum()
}

/// Whether each side has one triangle each way.
fn is_manifold(triangles: &[[DVec3; 3]]) -> bool {
    let ends = triangles.iter().map(|own| own.map(|corner| (corner + 0.0).to_array().map(f64::to_bits)));
    let sides: HashSet<_> = ends.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
    sides.len() == 3 * triangles.len() && sides.iter().all(|&[a, b]| sides.contains(&[b, a]))
}

/// Whether a side of any triangle passes through another, by the signs of tetrahedra.
fn has_crossing(triangles: &[[DVec3; 3]]) -> bool {
    let turn = |a: DVec3, b: DVec3, c: DVec3, d: DVec3| (b - a).cross(c - a).dot(d - a);
    let pierces = |p: DVec3, q: DVec3, [a, b, c]: [DVec3; 3]| {
        let round = [turn(p, q, a, b), turn(p, q, b, c), turn(p, q, c, a), turn(a, b, c, q), -turn(a, b, c, p)];
        round.iter().all(|&own| own > 1e-10) || round.iter().all(|&own| own < -1e-10)
    };
    let is_through = |own: [DVec3; 3], other| (0..3).any(|k| pierces(own[k], own[(k + 1) % 3], other));
    let mut boxes: Vec<_> = triangles.iter().map(|&[a, b, c]| (a.min(b).min(c), a.max(b).max(c), [a, b, c])).collect();
    boxes.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
    boxes.iter().enumerate().any(|(index, &(low, high, own))| {
        let near = boxes[index + 1..].iter().take_while(|other| other.0.x <= high.x);
        near.filter(|other| other.0.cmple(high).all() && low.cmple(other.1).all())
            .any(|other| is_through(own, other.2) || is_through(other.2, own))
    })
}

/// A solid between two surfaces that no loop bounds. The inner one has its place by `inner_frame`.
fn hollow(name: &str, [outer, inner]: [&str; 2], inner_frame: DAffine3) -> Model {
    let mut step = Step::default();
    let [outer, inner] = [(outer, DAffine3::IDENTITY), (inner, inner_frame)].map(|(sizes, frame)| {
        let surface = step.placed(name, frame, sizes);
        let face = step.face(&surface, &[], true);
        step.add(format!("CLOSED_SHELL('',({face}))"))
    });
    let cavity = step.add(format!("ORIENTED_CLOSED_SHELL('',*,{inner},.F.)"));
    let solid = step.add(format!("BREP_WITH_VOIDS('',{outer},({cavity}))"));
    model(&step.finish(&[solid]))
}

#[test]
fn a_wall_far_thinner_than_the_tolerance_is_not_crossed() {
    const TOLERANCE: f64 = 0.05;
    let ball = hollow("SPHERICAL_SURFACE", ["10.", "9.997"], DAffine3::from_rotation_x(0.7));
    let ring = hollow("TOROIDAL_SURFACE", ["6.,2.", "6.,1.995"], DAffine3::from_rotation_z(0.1));
    let of_ball = (4.0 / 3.0 * PI * (1000.0 - 9.997f64.powi(3)), 400.0 * PI);
    let of_ring = (12.0 * PI * PI * (4.0 - 1.995f64.powi(2)), 48.0 * PI * PI);
    for (model, (wanted, area)) in [(ball, of_ball), (ring, of_ring)] {
        let [one, many] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| model.mesh(&MeshOptions::default().tolerance(TOLERANCE)).unwrap())
        });
        let found = triangles(&one);
        assert!(one.parts() == many.parts() && !has_crossing(&found));
        assert!(volume(&found) > 0.0 && (volume(&found) - wanted).abs() < area * TOLERANCE, "{}", volume(&found));
    }
}

#[test]
fn a_wire_that_is_thinner_than_the_tolerance_does_not_cross_itself() {
    let mut step = Step::default();
    let surface = step.placed("TOROIDAL_SURFACE", DAffine3::IDENTITY, "20.,0.01");
    let face = step.face(&surface, &[], true);
    let shell = step.add(format!("CLOSED_SHELL('',({face}))"));
    let solid = step.add(format!("MANIFOLD_SOLID_BREP('',{shell})"));
    let options = MeshOptions::default().tolerance(1.0).max_angle(0.8);
    let found = triangles(&model(&step.finish(&[solid])).mesh(&options).unwrap());
    let share = volume(&found) / (40.0 * PI * PI * 1e-4);
    assert!(is_manifold(&found) && !has_crossing(&found) && (0.5..1.5).contains(&share), "{share}");
}

#[test]
fn a_wall_that_there_are_too_few_triangles_for_is_refused() {
    let ball = hollow("SPHERICAL_SURFACE", ["10.", "9.9999"], DAffine3::from_rotation_x(0.7));
    let error = ball.mesh(&MeshOptions::default().tolerance(0.1).max_triangles(12_000)).unwrap_err();
    assert!(error.message().contains("the limit"), "{error}");
}

#[test]
fn faces_that_cross_or_lie_on_each_other_are_left_as_they_are() {
    let options = MeshOptions::default().tolerance(0.1);
    let count = |model: Model| triangles(&model.mesh(&options).unwrap()).len();
    let apart = count(hollow("SPHERICAL_SURFACE", ["10.", "9."], DAffine3::IDENTITY));
    assert!(count(hollow("SPHERICAL_SURFACE", ["10.", "9."], DAffine3::from_translation(6.0 * DVec3::X))) < 2 * apart);
    assert!(count(hollow("SPHERICAL_SURFACE", ["10.", "10."], DAffine3::from_rotation_x(0.7))) < 2 * apart);
}

/// Each cap is within the tolerance of its rim's polygon, so both would be that polygon.
#[test]
fn a_lens_that_is_thinner_than_the_tolerance_has_one_triangle_each_way_on_each_side() {
    let (mut step, centre) = (Step::default(), 99f64.sqrt());
    let (circle, vertex) = (step.placed("CIRCLE", DAffine3::IDENTITY, "1."), step.vertex(DVec3::X));
    let rim = step.add(format!("EDGE_CURVE('',{vertex},{vertex},{circle},.T.)"));
    let caps = [1.0, -1.0].map(|up: f64| {
        let used = step.add(format!("ORIENTED_EDGE('',*,*,{rim},{})", flag(up > 0.0)));
        let bound = step.bound([used], true);
        let sphere = step.placed("SPHERICAL_SURFACE", DAffine3::from_translation(-up * centre * DVec3::Z), "10.");
        step.face(&sphere, &[bound], true)
    });
    let shell = step.add(format!("CLOSED_SHELL('',({}))", caps.join(",")));
    let solid = step.add(format!("MANIFOLD_SOLID_BREP('',{shell})"));
    let options = MeshOptions::default().tolerance(0.3).max_angle(1.6);
    let found = triangles(&model(&step.finish(&[solid])).mesh(&options).unwrap());
    assert!(is_manifold(&found));
    let height = 10.0 - centre;
    assert!(volume(&found) > 0.0 && volume(&found) < 2.0 * PI * height * height * (10.0 - height / 3.0));
}

/// A rational tube of radius 0.03 round a circle of radius 50. So few triangles go round it that one vertex may be
/// joined to both copies of another on the seam.
#[test]
fn a_spline_wire_has_one_triangle_each_way_on_each_side() {
    let square = [[1., 0.], [1., 1.], [0., 1.], [-1., 1.], [-1., 0.], [-1., -1.], [0., -1.], [1., -1.], [1., 0.]];
    let ring = |[x, y]: [f64; 2]| square.map(|[r, z]| [(50.0 + 0.03 * r) * x, (50.0 + 0.03 * r) * y, 0.03 * z]);
    let weights = (0..81).map(|k| 0.5f64.sqrt().powi(k / 9 % 2 + k % 9 % 2));
    let round = Knots::new(2, [0., 0., 0., 1., 1., 2., 2., 3., 3., 4., 4., 4.]).unwrap();
    let tube = NurbsSurface::from_cartesian([round.clone(), round], square.into_iter().flat_map(ring), weights);
    let model = Model::of_surfaces("wire", [tube.unwrap()]).unwrap();
    let found = triangles(&model.mesh(&MeshOptions::default().tolerance(1.0).max_angle(1.6)).unwrap());
    assert!(is_manifold(&found) && !has_crossing(&found));
    assert!(volume(&found) > 0.0 && volume(&found) < 2.0 * 100.0 * PI * PI * 9e-4, "{}", volume(&found));
}

/// x = 32 u (1 − u) + 15 u² turns back at u = 16/17, where it is 256/17.
#[test]
fn a_flat_spline_that_folds_near_its_border_reaches_its_fold() {
    let rows = [0.0, 16.0, 15.0].map(|x| format!("{x} 0 0\n{x} 4 0\n")).concat();
    let model = read_bytes("fold.bpt", format!("1\n2 1\n{rows}").as_bytes(), &ReadOptions::default().faces(true));
    let mesh = model.unwrap().mesh(&MeshOptions::default().tolerance(0.005)).unwrap();
    let found = triangles(&mesh);
    let reach = found.iter().flatten().map(|corner| corner.x).fold(0.0, f64::max);
    assert!((reach - 256.0 / 17.0).abs() <= 0.005, "{reach}");
}
