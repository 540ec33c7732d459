//! Trimmed faces, their pieces and their meshes.

use std::collections::HashMap;
use std::f64::consts::PI;

use hodograph::brep::{Face, Trim};
use hodograph::glam::{DVec2, DVec3, dvec3};
use hodograph::mesh::MeshOptions;
use hodograph::model::{LengthUnit, Model, ModelBuilder, TrimmedSurface};

use crate::shapes::*;

fn faces(model: &Model) -> &[Face] {
    model.parts()[0].body().unwrap().faces()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected, "{found} is not {expected}");
}

#[test]
fn areas_are_those_of_the_loops_whichever_way_they_run() {
    let mut corners = [[0.1, 0.1], [0.9, 0.1], [0.9, 0.7], [0.1, 0.9], [0.1, 0.1]];
    for _ in 0..2 {
        let sides = corners.windows(2).map(polyline);
        let cases = [
            (square(10.0, 0.0, 1), 100.0),
            (square(10.0, 0.0, 3).outer(sides.clone()), 56.0),
            (square(10.0, 0.0, 2).hole([polyline(&corners)]), 44.0),
            (
                square(10.0, 0.0, 3).outer(sides).hole([circle([0.3, 0.3], 0.1)]).hole([circle([0.6, 0.5], 0.2)]),
                56.0 - 5.0 * PI,
            ),
            (square(10.0, 0.0, 1).outer([circle([0.5, 0.5], 0.5)]), 25.0 * PI),
            (square(10.0, 0.0, 1).hole([teardrop()]), 100.0 - 9.6),
            (square(10.0, 0.0, 1).outer([circle([0.5, 0.5], 0.5)]).hole([circle([0.5, 0.5], 0.49)]), 0.99 * PI),
        ];
        for (surface, area) in cases {
            assert_near(faces(&model_of([surface]).unwrap())[0].area(), area, 1e-6);
        }
        corners.reverse();
    }
}

#[test]
fn a_window_in_a_cylinder() {
    let window = polyline(&[[0.25, 0.2], [0.75, 0.2], [0.75, 0.6], [0.25, 0.6], [0.25, 0.2]]);
    let model = model_of([TrimmedSurface::new(cylinder(DVec3::ZERO, 2.0, 5.0)).hole([window])]).unwrap();
    let face = &faces(&model)[0];
    assert_near(face.area(), 20.0 * PI - 4.0 * PI, 1e-6);
    assert!(face.contains(0.1, 0.4) && face.contains(0.5, 0.8) && !face.contains(0.5, 0.4));
    assert_eq!(model.trimmed_faces(), 1);
}

#[test]
fn loops_may_run_along_seams_and_poles() {
    let band = |[low, high]: [f64; 2]| [polyline(&[[0.0, low], [1.0, low], [1.0, high], [0.0, high], [0.0, low]])];
    let quarter = [polyline(&[[0.25, 0.5], [0.5, 0.5], [0.5, 0.75], [0.25, 0.75], [0.25, 0.5]])];
    let cases = [
        (TrimmedSurface::new(cylinder(DVec3::ZERO, 2.0, 5.0)).outer(band([0.2, 0.6])), 8.0 * PI),
        (TrimmedSurface::new(sphere()).outer(band([0.5, 1.0])), 2.0 * PI),
        (TrimmedSurface::new(sphere()).outer(band([0.0, 1.0])), 4.0 * PI),
        // The middle of a quarter circle's parameters is at 45°.
        (TrimmedSurface::new(sphere()).hole(quarter), 4.0 * PI - 0.5 * PI * (0.25 * PI).sin()),
    ];
    for (surface, area) in cases {
        assert_near(faces(&model_of([surface]).unwrap())[0].area(), area, 1e-6);
    }
}

#[test]
fn a_tube_is_joined_into_a_solid_whose_mesh_is_closed() {
    let ring = |z| square(8.0, z, 1).outer([circle([0.5, 0.5], 0.375)]).hole([circle([0.5, 0.5], 0.125)]);
    let wall = |radius| TrimmedSurface::new(cylinder(dvec3(4.0, 4.0, 0.0), radius, 5.0));
    let model = model_of([ring(0.0), ring(5.0), wall(3.0), wall(1.0)]).unwrap();
    let (body, volume, area) = (model.parts()[0].body().unwrap(), 40.0 * PI, 56.0 * PI);
    assert_eq!((body.free_edge_count(), body.solids().len()), (0, 1));
    assert_near(body.shells()[0].volume().unwrap(), volume, 1e-5);

    let tolerance = 1e-3;
    let mesh = model.mesh(&MeshOptions::default().tolerance(tolerance)).unwrap();
    assert!(mesh.faults().is_empty());
    let (part, mut sides, mut enclosed) = (&mesh.parts()[0], HashMap::new(), 0.0);
    for triangle in part.triangles() {
        let [a, b, c] = triangle.map(|corner| part.vertices()[corner as usize]);
        enclosed += a.dot(b.cross(c)) / 6.0;
        for side in [[a, b], [b, c], [c, a]] {
            *sides.entry(side.map(|end| (end + 0.0).to_array().map(f64::to_bits))).or_insert(0) += 1;
        }
    }
    assert!(sides.iter().all(|(&[from, to], &uses)| uses == 1 && sides.get(&[to, from]) == Some(&1)));
    assert!((enclosed - volume).abs() <= tolerance * area, "{enclosed}");
}

#[test]
fn pieces_are_classified_and_dropped_by_where_they_lie() {
    let (centre, radius) = (DVec2::splat(0.5), 0.3);
    let build = |trim| {
        let mut builder = ModelBuilder::new("disc").trim(trim);
        builder.add("disc", [square(1.0, 0.0, 8).outer([circle(centre.into(), radius)])]).unwrap();
        builder.build().unwrap()
    };
    let (whole, mut kept) = (build(false), 0);
    let trimming = whole.try_trimming().unwrap();
    for piece in whole.pieces() {
        let bounds = piece.bezier().bounding_box();
        let nearest = centre.clamp(bounds.min().truncate(), bounds.max().truncate()).distance(centre);
        let expected = match piece.bezier().points().all(|corner| corner.truncate().distance(centre) < radius) {
            true => Trim::Inside,
            false if nearest < radius => Trim::Cut,
            false => Trim::Outside,
        };
        assert_eq!(trimming.classify(piece.source(), piece.domain()), expected, "{:?}", piece.domain());
        kept += usize::from(expected != Trim::Outside);
    }
    assert_eq!((whole.pieces().count(), build(true).pieces().count()), (64, kept));
}

#[test]
fn names_colours_and_entities_are_the_callers() {
    let (mut builder, red) = (ModelBuilder::new("v1.2").unit(LengthUnit::Inch), [1.0, 0.0, 0.0, 0.5]);
    builder.add("first", [square(1.0, 0.0, 1), square(1.0, 1.0, 1)]).unwrap();
    assert!(builder.add("refused", [square(1.0, 0.0, 1).color(red), square(1.0, 0.0, 1).hole([])]).is_err());
    assert_eq!(builder.add("second", [square(1.0, 2.0, 1), square(1.0, 3.0, 1).color(red)]).unwrap(), 1);
    let model = builder.build().unwrap();
    assert_eq!((model.name(), model.unit(), model.parts()[1].name()), ("v1.2", Some(LengthUnit::Inch), "second"));
    let found: Vec<_> = model.pieces().map(|piece| (piece.source().entity(), model.color(piece.source()))).collect();
    assert_eq!(found, [(0, None), (1, None), (2, None), (3, Some(red))]);
}

#[test]
fn untrimmed_surfaces_are_named_as_a_file_is() {
    let model = Model::of_surfaces("folder/can.npy", [cylinder(DVec3::ZERO, 2.0, 5.0)]).unwrap();
    assert_eq!((model.name(), model.parts()[0].name(), model.trimmed_faces()), ("can", "can", 0));
    assert_eq!(faces(&model)[0].source().file(), "folder/can.npy");
    assert_near(faces(&model)[0].area(), 20.0 * PI, 1e-6);
}
