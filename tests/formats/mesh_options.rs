//! Limits on the sides and on the count, and each vertex's parameters and each edge's polyline.

use std::collections::HashSet;
use std::f64::consts::TAU;

use hodograph::formats::{Model, ReadOptions, read, read_bytes};
use hodograph::glam::{DAffine3, DVec3};
use hodograph::mesh::{Mesh, MeshOptions};
use hodograph::model::Length;

use crate::step_writer::Step;

pub fn example(name: &str) -> Model {
    let path = format!("{}/examples/models/{name}", env!("CARGO_MANIFEST_DIR"));
    read(path, &ReadOptions::default().faces(true).colors(true)).unwrap()
}

fn sound(model: &Model, options: MeshOptions) -> Mesh {
    let mesh = model.mesh(&options).unwrap();
    assert!(mesh.faults().is_empty() && mesh.is_closed(), "{:?}", mesh.faults());
    assert!(mesh.parts().iter().flat_map(|part| part.faces()).all(|face| face.error() <= mesh.tolerance()));
    mesh
}

#[test]
fn no_side_is_over_the_limit_and_few_angles_are_small() {
    // A thin cone takes many triangles for each chord of its seam, and is too sharp to shape near its apex.
    let mut step = Step::default();
    let on_cone = |u: f64, v: f64| DVec3::new((0.2 + 0.02 * v) * u.cos(), (0.2 + 0.02 * v) * u.sin(), v);
    let bound = step.rectangle(on_cone, [[0.0, TAU], [-10.0, 0.0]], true);
    let surface = step.placed("CONICAL_SURFACE", DAffine3::IDENTITY, &format!("0.2,{:?}", 0.02f64.atan()));
    let needle = step.finish_face(&surface, &[bound], true);
    let needle = read_bytes("needle.step", needle.as_bytes(), &ReadOptions::default().faces(true)).unwrap();
    for (model, longest) in
        [(example("housing.step"), 4.0), (example("cup.step"), 3.0), (example("jug.obj"), 1.0), (needle, 0.7)]
    {
        let (name, mesh) = (model.name(), model.mesh(&MeshOptions::default().max_edge(longest)).unwrap());
        assert!(mesh.faults().is_empty() && (mesh.is_closed() || ["jug", "needle"].contains(&name)));
        let (part, mut small) = (mesh.flattened().unwrap(), 0);
        for corners in part.triangles().iter().map(|own| own.map(|k| part.vertices()[k as usize])) {
            let sides = [0, 1, 2].map(|k| corners[(k + 1) % 3] - corners[k]);
            assert!(sides.iter().all(|side| side.length() <= longest), "{name}");
            small += usize::from((0..3).any(|k| sides[k].angle_between(-sides[(k + 2) % 3]) < 20f64.to_radians()));
        }
        assert!(small < part.triangles().len() / 50, "{name}: {small} of {}", part.triangles().len());
    }
    let error = example("cup.step").mesh(&MeshOptions::default().max_edge(1e-4)).unwrap_err();
    assert!(
        error.message().contains("a longer side")
            && example("cup.step").mesh(&MeshOptions::default().max_edge(0.0)).is_err()
    );
}

#[test]
fn a_budget_is_nearly_spent_and_its_tolerance_gives_the_same_mesh() {
    let model = example("housing.step");
    for (budget, is_default_angle) in [(1500, false), (30_000, true)] {
        let mesh = sound(&model, MeshOptions::default().triangles(budget));
        assert!((0.9..=1.0).contains(&(mesh.placed_triangles() as f64 / budget as f64)), "{}", mesh.placed_triangles());
        assert_eq!(mesh.max_angle() == 15f64.to_radians(), is_default_angle);
        let again = MeshOptions::default().tolerance(mesh.tolerance()).max_angle(mesh.max_angle());
        assert!(sound(&model, again).parts() == mesh.parts());
    }
    for options in [MeshOptions::default().triangles(20), MeshOptions::default().triangles(1500).max_angle(0.1)] {
        assert!(model.mesh(&options).unwrap_err().message().contains("no mesh fits"));
    }
}

#[test]
fn the_limit_refuses_exactly_what_is_over_it() {
    for name in ["housing.step", "cup.step"] {
        let (model, options) = (example(name), MeshOptions::default().tolerance_as(Length::Percent(0.02)));
        let count = sound(&model, options.clone()).placed_triangles() as usize;
        assert_eq!(sound(&model, options.clone().max_triangles(count)).placed_triangles(), count as u64);
        assert!(
            model.mesh(&options.max_triangles(count - 1)).unwrap_err().message().contains(&format!("takes {count}"))
        );
    }
}

#[test]
fn parameters_lead_to_their_vertices_and_polylines_run_through_vertices() {
    for name in ["housing.step", "cup.step", "jug.obj"] {
        let model = example(name);
        let mesh = model.mesh(&MeshOptions::default().parameters(true)).unwrap();
        let (body, part) = (model.parts()[0].body().unwrap(), &mesh.parts()[0]);
        for (face, own) in body.faces().iter().zip(part.faces()) {
            let miss =
                |k: usize| face.point(part.parameters()[k].x, part.parameters()[k].y).distance(part.vertices()[k]);
            assert!(own.vertices().all(|k| miss(k) <= own.gap() + 1e-7), "{name}: {}", own.entity());
        }
        let key = |point: &DVec3| (*point + 0.0).to_array().map(f64::to_bits);
        for (edge, points) in body.edges().iter().zip(part.edges()) {
            assert_eq!([points[0], points[points.len() - 1]], edge.vertices().map(|k| body.vertices()[k]));
            for &face in edge.faces() {
                let own: HashSet<_> = part.vertices()[part.faces()[face].vertices()].iter().map(key).collect();
                assert!(points.iter().all(|point| own.contains(&key(point))));
            }
        }
        assert!(
            part.edges().len() == body.edges().len()
                && model.mesh(&Default::default()).unwrap().parts()[0].parameters().is_empty()
        );
    }
}
