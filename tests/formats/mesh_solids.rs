//! Meshes of whole models: closure, normals, limits and faults.

use std::collections::{HashMap, HashSet};
use std::f64::consts::TAU;

use hodograph::ErrorKind;
use hodograph::formats::{Model, ReadOptions, read, read_bytes};
use hodograph::glam::{DAffine3, DVec2, DVec3};
use hodograph::mesh::{MeshOptions, PartMesh};

use crate::check::{between, cone, torus};
use crate::mesh_bounds::for_each_seed;
use crate::step_writer::Step;

fn example(name: &str) -> Model {
    read(format!("{}/examples/models/{name}", env!("CARGO_MANIFEST_DIR")), &ReadOptions::default().faces(true)).unwrap()
}

/// Two sheets z = x², one a step above the other, share one edge once they are joined.
#[test]
fn joining_loose_faces_takes_no_triangle_beyond_the_tolerance() {
    const TOLERANCE: f64 = 2e-4;
    for step in [1.2e-4, -1.2e-4] {
        let point = |k: f64, (x, z): (f64, f64)| format!("{x} {k} {0}\n{x} {1} {0}\n", z + k * step, k + 1.0);
        let sheet = |k| format!("2 1\n{}", [(0.0, 0.0), (0.5, 0.0), (1.0, 1.0)].map(|at| point(k, at)).concat());
        let text = format!("2\n{}{}", sheet(0.0), sheet(1.0));
        let model = read_bytes("sheets.bpt", text.as_bytes(), &ReadOptions::default().faces(true)).unwrap();
        assert_eq!(model.parts()[0].body().unwrap().free_edge_count(), 6);
        let mesh = model.mesh(&MeshOptions::default().tolerance(TOLERANCE)).unwrap();
        let part = &mesh.parts()[0];
        for (face, lift) in part.faces().iter().zip([0.0, step]) {
            for &[a, b, c] in &part.triangles()[face.triangles()] {
                for ends in [[a, b], [b, c], [c, a]] {
                    let DVec3 { x, z, .. } = ends.iter().map(|&end| 0.5 * part.vertices()[end as usize]).sum();
                    assert!((z - x * x - lift).abs() / (2.0 * x).hypot(1.0) <= TOLERANCE, "at x = {x}");
                }
            }
        }
    }
}

fn model(text: &str) -> Model {
    read_bytes("part.step", text.as_bytes(), &ReadOptions::default().faces(true)).unwrap()
}

/// A torus with a major radius of 5 and a minor of 1, which no loop bounds.
fn ring() -> Model {
    let mut step = Step::default();
    let surface = step.placed("TOROIDAL_SURFACE", DAffine3::IDENTITY, "5.,1.");
    model(&step.finish_face(&surface, &[], true))
}

/// How many triangles run along each side, by the bits of its ends.
fn sides(part: &PartMesh) -> HashMap<[[u64; 3]; 2], usize> {
    let mut counts = HashMap::new();
    for triangle in part.triangles() {
        let [a, b, c] = triangle.map(|k| (part.vertices()[k as usize] + 0.0).to_array().map(f64::to_bits));
        [[a, b], [b, c], [c, a]].into_iter().for_each(|side| *counts.entry(side).or_default() += 1);
    }
    counts
}

#[test]
fn each_side_of_a_solid_has_one_triangle_each_way() {
    for (model, tolerance) in [(example("housing.step"), 1.0), (example("housing.step"), 0.01), (ring(), 0.01)] {
        let mesh = model.mesh(&MeshOptions::default().tolerance(tolerance)).unwrap();
        assert!(mesh.faults().is_empty(), "{:?}", mesh.faults());
        for part in mesh.parts() {
            let sides = sides(part);
            assert!(
                sides.len() > 100 && sides.iter().all(|(&[a, b], &count)| count == 1 && sides.contains_key(&[b, a]))
            );
            for triangle in part.triangles().iter().map(|triangle| triangle.map(|k| k as usize)) {
                let [a, b, c] = triangle.map(|k| part.vertices()[k]);
                assert!(triangle.iter().all(|&k| (b - a).cross(c - a).dot(part.normals()[k].as_dvec3()) > 0.0));
            }
        }
    }
}

#[test]
fn the_jug_with_its_poles_has_no_fault() {
    let mesh = example("jug.obj").mesh(&MeshOptions::default()).unwrap();
    assert!(mesh.faults().is_empty(), "{:?}", mesh.faults());
    assert!((1000..40_000).contains(&mesh.placed_triangles()), "{}", mesh.placed_triangles());
}

#[test]
fn a_vertex_may_be_further_from_its_edges_than_the_tolerance() {
    let mut step = Step::default();
    let saddle = |x: f64, y: f64| DVec3::new(x, y, 1e-3 * x * y);
    let corners = [[1.0, 1.0], [9.0, 1.0], [9.0, 9.0], [1.0, 9.0]].map(|[x, y]| saddle(x, y));
    let edges = [0, 1, 2, 3].map(|k| {
        let (start, end) = (corners[k], corners[(k + 1) % 4]);
        let aside = 3e-3 * (end - start).cross(DVec3::Z).normalize();
        let points = step.points([start, start.midpoint(end), end].map(|point| point + aside));
        let curve = step.add(format!("BEZIER_CURVE('',2,{points},.UNSPECIFIED.,.F.,.F.)"));
        step.edge_on(&curve, start, end, true)
    });
    let (bound, net) = (step.bound(edges, true), step.net([2, 2], |i, j| saddle(10.0 * i as f64, 10.0 * j as f64)));
    let surface = step.add(format!("BEZIER_SURFACE('',1,1,{net},.UNSPECIFIED.,.F.,.F.,.F.)"));
    let text = step.finish_face(&surface, &[bound], true);
    let mesh = model(&text).mesh(&MeshOptions::default().tolerance(2e-4)).unwrap();
    assert!(mesh.faults().is_empty(), "{:?}", mesh.faults());
    assert!((2e-3..5e-3).contains(&mesh.parts()[0].faces()[0].gap()) && mesh.placed_triangles() < 1000);
}

#[test]
fn normals_are_exact_and_the_default_tolerance_follows_the_diagonal() {
    let mesh = ring().mesh(&MeshOptions::default()).unwrap();
    assert!((0.97..=1.0).contains(&(mesh.tolerance() / (1e-3 * DVec3::new(12.0, 12.0, 2.0).length()))));
    let part = &mesh.parts()[0];
    for (vertex, normal) in part.vertices().iter().zip(part.normals()) {
        let spoke = *vertex - 5.0 * vertex.with_z(0.0).normalize();
        assert!((spoke.length() - 1.0).abs() < 1e-9 && spoke.distance(normal.as_dvec3()) < 1e-6);
    }
}

#[test]
fn the_angle_keeps_a_hole_round_that_is_smaller_than_the_tolerance() {
    let mut step = Step::default();
    let bound = step.rectangle(cone(0.01, 0.0), [[0.0, TAU], [0.0, 3.0]], true);
    let surface = step.placed("CYLINDRICAL_SURFACE", DAffine3::IDENTITY, "0.01");
    let hole = model(&step.finish_face(&surface, &[bound], true));
    let coarse = MeshOptions::default().tolerance(1.0);
    assert_eq!(hole.mesh(&coarse).unwrap().placed_triangles(), 2 * 24);
    assert_eq!(hole.mesh(&coarse.max_angle(5f64.to_radians())).unwrap().placed_triangles(), 2 * 72);
}

#[test]
fn a_closed_surface_that_is_smaller_than_the_tolerance_keeps_its_shape() {
    let mut step = Step::default();
    let surface = step.placed("SPHERICAL_SURFACE", DAffine3::IDENTITY, "1.");
    for model in [model(&step.finish_face(&surface, &[], true)), ring(), example("jug.obj")] {
        let mesh = model.mesh(&MeshOptions::default().tolerance(300.0)).unwrap();
        assert!(mesh.faults().is_empty() && mesh.placed_triangles() > 300, "{:?}", mesh.faults());
    }
}

#[test]
fn a_torus_or_a_sphere_with_only_a_hole_is_open_only_there() {
    for (name, sizes, major) in [("TOROIDAL_SURFACE", "5.,1.", 5.0), ("SPHERICAL_SURFACE", "1.", 0.0)] {
        let mut step = Step::default();
        let hole = step.rectangle(torus(major, 1.0), [[-0.2, 0.3], [-0.4, 0.1]], false);
        let surface = step.placed(name, DAffine3::IDENTITY, sizes);
        let mesh = model(&step.finish_face(&surface, &[hole], true)).mesh(&MeshOptions::default()).unwrap();
        assert!(mesh.faults().is_empty() && mesh.placed_triangles() > 500, "{:?}", mesh.faults());
        let sides = sides(&mesh.parts()[0]);
        let open: Vec<_> = sides.keys().filter(|&&[a, b]| !sides.contains_key(&[b, a])).collect();
        let is_at_hole = |end: &[u64; 3]| DVec3::from(end.map(f64::from_bits)).distance((major + 1.0) * DVec3::X) < 2.0;
        assert!(open.len() >= 4 && open.iter().copied().flatten().all(is_at_hole));
    }
}

#[test]
fn tori_whose_holes_leave_no_parameter_line_free() {
    for_each_seed(6, |seed, random| {
        let (count, start) = ([5, 7, 11][random.usize(..3)], DVec2::new(random.f64(), random.f64()) * TAU);
        let (mut step, stride, slot) = (Step::default(), random.usize(2..count - 1), TAU / count as f64);
        let hole = |k: usize| {
            let low = start + slot * DVec2::new(k as f64, (k * stride % count) as f64);
            let range = low.to_array().map(|low| [low, low + slot * between(random, 1.02, 1.6)]);
            step.rectangle(torus(3.0, 1.0), range, false)
        };
        let holes: Vec<_> = (0..count).map(hole).collect();
        let surface = step.placed("TOROIDAL_SURFACE", DAffine3::IDENTITY, "3.,1.");
        let model = model(&step.finish_face(&surface, &holes, true));
        let mesh = model.mesh(&MeshOptions::default().tolerance(0.01)).unwrap();
        assert!(model.skipped().is_empty() && mesh.faults().is_empty(), "{seed}: {:?}", mesh.faults());
        let sides = sides(&mesh.parts()[0]);
        let vertices: HashSet<_> = sides.keys().map(|[from, _]| from).collect();
        let edges: HashSet<_> = sides.keys().map(|[a, b]| [a.min(b), a.max(b)]).collect();
        // Euler's characteristic of a torus with that many holes.
        assert_eq!(vertices.len() + mesh.parts()[0].triangles().len() + count, edges.len(), "{seed}");
    });
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let (model, options) = (example("housing.step"), MeshOptions::default().tolerance(0.02));
    let [one, many] = [1, 5].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| model.mesh(&options).unwrap())
    });
    assert!(one.parts() == many.parts());
}

#[test]
fn too_many_triangles_are_refused_with_a_tolerance_that_does() {
    let options = MeshOptions::default().max_triangles(50_000);
    for tolerance in [1e-4, 1e-8, 1e-300] {
        let error = ring().mesh(&options.clone().tolerance(tolerance)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        let advice = error.message().strip_suffix(" would do").unwrap().rsplit(' ').next().unwrap().parse().unwrap();
        assert!((3000..=50_000).contains(&ring().mesh(&options.clone().tolerance(advice)).unwrap().placed_triangles()));
    }
    assert!(ring().mesh(&options.clone().max_angle(1e-4)).unwrap_err().message().contains("a larger angle"));
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(ring().mesh(&options.clone().tolerance(bad)).unwrap_err().kind(), ErrorKind::Invalid);
        assert_eq!(ring().mesh(&options.clone().max_angle(bad)).unwrap_err().kind(), ErrorKind::Invalid);
    }
}

#[test]
fn a_solid_that_lacks_a_face_is_named_and_the_rest_is_kept() {
    let mut step = Step::default();
    let bound = step.rectangle(cone(1.0, 0.0), [[0.0, TAU], [0.0, 3.0]], true);
    let surface = step.placed("CYLINDRICAL_SURFACE", DAffine3::IDENTITY, "1.");
    let face = step.face(&surface, &[bound], true);
    let shell = step.add(format!("CLOSED_SHELL('',({face}))"));
    let solid = step.add(format!("MANIFOLD_SOLID_BREP('',{shell})"));
    let mesh = model(&step.finish(&[solid])).mesh(&MeshOptions::default()).unwrap();
    assert!(matches!(mesh.faults(), [fault] if fault.message().contains("not closed")), "{:?}", mesh.faults());
    assert!(mesh.placed_triangles() >= 48);
}
