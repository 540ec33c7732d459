//! Shells are closed, joined and turned the right way out by their geometry.

use std::collections::HashMap;
use std::f64::consts::PI;

use hodograph::formats::Model;
use hodograph::glam::{DAffine3, DVec3, dvec3};

use crate::brep_check::*;
use crate::check::*;
use crate::iges_writer::{Iges, coordinates};
use crate::step_writer::{Step, flag};

/// The corners of each side of a cube, anticlockwise from outside. A corner's bits are its x, y and z.
const SIDES: [[usize; 4]; 6] = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

fn cube(low: f64, high: f64) -> [DVec3; 8] {
    std::array::from_fn(|corner| DVec3::from([1, 2, 4].map(|bit| if corner & bit == 0 { low } else { high })))
}

fn side_normal(corners: &[DVec3; 8], side: [usize; 4]) -> DVec3 {
    (corners[side[1]] - corners[side[0]]).cross(corners[side[3]] - corners[side[0]]).normalize()
}

/// A closed shell with shared edges.
fn shell(step: &mut Step, corners: [DVec3; 8], outward: bool) -> String {
    let (vertices, mut edges) = (corners.map(|corner| step.vertex(corner)), HashMap::new());
    let faces = SIDES.map(|side| {
        let uses = [0, 1, 2, 3].map(|k| {
            let (from, to) = (side[k], side[(k + 1) % 4]);
            let (a, b) = (from.min(to), from.max(to));
            let edge = edges.entry((a, b)).or_insert_with(|| {
                let line = step.line(corners[a], corners[b]);
                step.add(format!("EDGE_CURVE('',{},{},{line},.T.)", vertices[a], vertices[b]))
            });
            step.add(format!("ORIENTED_EDGE('',*,*,{edge},{})", flag(from == a)))
        });
        let (z, x) = (side_normal(&corners, side), (corners[side[1]] - corners[side[0]]).normalize());
        let plane = step.placed("PLANE", DAffine3::from_cols(x, z.cross(x), z, corners[side[0]]), "");
        let bound = step.bound(uses, outward);
        step.face(&plane, &[bound], outward)
    });
    step.add(format!("CLOSED_SHELL('',({}))", faces.join(",")))
}

/// Every patch's normal leads out of the material, which is the cube from 0 to 10 less the one from 4 to 6.
#[track_caller]
fn assert_hollow_cube(model: &Model) {
    let is_solid = |point: DVec3| (1.0..5.0).contains(&(point - 5.0).abs().max_element());
    assert_eq!(patches(model).len(), 12);
    for patch in patches(model) {
        let middle = patch.point(0.5, 0.5);
        let normal = (patch.point(0.6, 0.5) - middle).cross(patch.point(0.5, 0.6) - middle).normalize();
        assert!(is_solid(middle - 0.1 * normal) && !is_solid(middle + 0.1 * normal), "at {middle}");
    }
    if let Some(body) = model.parts()[0].body() {
        let [solid] = body.solids() else { panic!("{:?}", body.solids()) };
        let volumes: Vec<_> =
            solid.shells().iter().map(|&shell| body.shells()[shell].volume().unwrap().round()).collect();
        assert_eq!((volumes, body.edges().len(), body.vertices().len()), (vec![1000.0, -8.0], 24, 16));
        assert!((0..12).all(|face| body.neighbors(face).len() == 4));
    }
}

#[test]
fn a_step_cavity_faces_into_itself_whatever_the_flags_say() {
    for flags in 0..8 {
        let mut step = Step::default();
        let (outer, inner) =
            (shell(&mut step, cube(0.0, 10.0), flags & 1 == 0), shell(&mut step, cube(4.0, 6.0), flags & 2 == 0));
        let void = step.add(format!("ORIENTED_CLOSED_SHELL('',*,{inner},{})", flag(flags & 4 == 0)));
        let solid = step.add(format!("BREP_WITH_VOIDS('',{outer},({void}))"));
        let text = step.finish(&[solid]);
        assert_hollow_cube(&read_all("hollow.step", &text));
        assert_hollow_cube(&read_faces("hollow.step", &text));
    }
}

#[test]
fn a_lump_that_is_listed_as_a_void_faces_outward() {
    let mut step = Step::default();
    let [outer, lump] = [cube(0.0, 10.0), cube(20.0, 22.0)].map(|corners| shell(&mut step, corners, true));
    let solid = step.add(format!("BREP_WITH_VOIDS('',{outer},({lump}))"));
    assert_close(body(&read_faces("lumps.step", &step.finish(&[solid]))).shells()[1].volume().unwrap(), 8.0);
}

#[test]
fn a_step_sheet_keeps_its_side_although_it_is_closed() {
    let mut step = Step::default();
    let shell = shell(&mut step, cube(0.0, 2.0), false);
    let sheet = step.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"));
    let text = step.finish(&[sheet]);
    for (name, volume) in [("CLOSED_SHELL", 8.0), ("OPEN_SHELL", -8.0)] {
        let model = read_faces("sheet.step", &text.replace("CLOSED_SHELL", name));
        assert_close(body(&model).shells()[0].volume().unwrap(), volume);
    }
}

fn iges_plane(iges: &mut Iges, point: DVec3, normal: DVec3) -> usize {
    let (point, normal) = (iges.add(116, coordinates([point])), iges.add(123, coordinates([normal])));
    iges.add(190, format!("{point},{normal}"))
}

fn iges_shell(iges: &mut Iges, corners: [DVec3; 8]) -> usize {
    let vertices = iges.add_with(502, 1, 0, format!("8,{}", coordinates(corners)));
    let pairs: Vec<_> = (0..8).flat_map(|a| [1, 2, 4].map(|bit| (a, a | bit))).filter(|(a, b)| a != b).collect();
    let listed = |&(a, b): &(usize, usize)| {
        format!("{},{vertices},{},{vertices},{}", iges.line(corners[a], corners[b]), a + 1, b + 1)
    };
    let listed: Vec<_> = pairs.iter().map(listed).collect();
    let edges = iges.add_with(504, 1, 0, format!("12,{}", listed.join(",")));
    let faces = SIDES.map(|side| {
        let uses = [0, 1, 2, 3].map(|k| (side[k], side[(k + 1) % 4])).map(|(from, to)| {
            let number = pairs.iter().position(|&pair| pair == (from.min(to), from.max(to))).unwrap() + 1;
            format!("0,{edges},{number},{},0", u8::from(from < to))
        });
        let ring = iges.add_with(508, 1, 0, format!("4,{}", uses.join(",")));
        let plane = iges_plane(iges, corners[side[0]], side_normal(&corners, side));
        format!("{},1", iges.add_with(510, 1, 0, format!("{plane},1,1,{ring}")))
    });
    iges.add_with(514, 1, 0, format!("6,{}", faces.join(",")))
}

#[test]
fn an_iges_cavity_faces_into_itself_whatever_the_flags_say() {
    for flags in 0..4 {
        let mut iges = Iges::default();
        let [outer, inner] = [cube(0.0, 10.0), cube(4.0, 6.0)].map(|corners| iges_shell(&mut iges, corners));
        iges.add(186, format!("{outer},{},1,{inner},{}", flags & 1, flags >> 1));
        assert_hollow_cube(&read_all("hollow.igs", iges.text()));
        assert_hollow_cube(&read_faces("hollow.igs", &iges.text()));
    }
}

/// A face of its own, which faces either way, with its sides in any order and direction.
fn loose_polygon(iges: &mut Iges, corners: &[DVec3], random: &mut fastrand::Rng) {
    let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalize();
    let plane = iges_plane(iges, corners[0], if random.bool() { normal } else { -normal });
    let side = |k: usize| {
        let (a, b) = (corners[k], corners[(k + 1) % corners.len()]);
        if random.bool() { iges.line(a, b) } else { iges.line(b, a) }
    };
    let mut sides: Vec<_> = (0..corners.len()).map(side).collect();
    random.shuffle(&mut sides);
    iges.trimmed(plane, &sides);
}

#[test]
fn loose_faces_are_joined_into_a_solid_with_its_cavity() {
    let (mut iges, mut random) = (Iges::default(), fastrand::Rng::with_seed(3));
    for corners in [cube(4.0, 6.0), cube(0.0, 10.0)] {
        SIDES.iter().for_each(|side| loose_polygon(&mut iges, &side.map(|corner| corners[corner]), &mut random));
    }
    assert_hollow_cube(&read_faces("loose.igs", &iges.text()));
}

#[test]
fn loose_solids_that_touch_stay_apart() {
    let (mut iges, mut random) = (Iges::default(), fastrand::Rng::with_seed(5));
    // The last face of each lies on the first of the next.
    for corners in [0.0, 1.0, 2.0].map(|x| cube(0.0, 1.0).map(|corner| corner + x * DVec3::X)) {
        for side in [4, 0, 1, 2, 3, 5] {
            loose_polygon(&mut iges, &SIDES[side].map(|corner| corners[corner]), &mut random);
        }
    }
    let model = read_faces("row.igs", &iges.text());
    assert_eq!(body(&model).solids().len(), 3);
    body(&model).shells().iter().for_each(|shell| assert_close(shell.volume().unwrap(), 1.0));
}

#[test]
fn an_edge_is_cut_where_two_faces_share_it_and_joined_only_within_the_tolerance() {
    let tolerance = 1e-4 * 300f64.sqrt();
    for (lift, free) in [(0.0, 0), (0.7 * tolerance, 0), (1.5 * tolerance, 10)] {
        let (mut iges, mut random, corners) = (Iges::default(), fastrand::Rng::with_seed(4), cube(0.0, 10.0));
        for side in SIDES.into_iter().filter(|side| side[0] != 4) {
            loose_polygon(&mut iges, &side.map(|corner| corners[corner]), &mut random);
        }
        for (a, b) in [(0.0, 3.0), (3.0, 10.0)] {
            let lid = [(a, 0.0), (b, 0.0), (b, 10.0), (a, 10.0)].map(|(x, y)| dvec3(x, y, 10.0 + lift));
            loose_polygon(&mut iges, &lid, &mut random);
        }
        let model = read_faces("lid.igs", &iges.text());
        assert_eq!(body(&model).free_edge_count(), free);
        if free == 0 {
            assert_eq!((body(&model).edges().len(), body(&model).vertices().len()), (15, 10));
            assert!((body(&model).shells()[0].volume().unwrap() - 1000.0).abs() <= 1e-9 + 100.0 * lift);
            assert!((body(&model).faces().iter().map(|face| face.gap()).fold(0.0, f64::max) - lift).abs() < 1e-9);
        }
    }
}

#[test]
fn circles_that_start_in_different_places_close_an_untrimmed_tube() {
    let mut iges = Iges::default();
    let (axis, profile) = (iges.line(DVec3::ZERO, DVec3::Z), iges.line(dvec3(2.0, 0.0, 0.0), dvec3(2.0, 0.0, 5.0)));
    iges.add(120, format!("{axis},{profile},0.,{:?}", 2.0 * PI));
    for (z, start) in [(0.0, 1.0), (5.0, 4.0)] {
        let rim = iges.arc(DAffine3::from_translation(z * DVec3::Z), 2.0, [start; 2]);
        let plane = iges_plane(&mut iges, z * DVec3::Z, DVec3::Z);
        iges.trimmed(plane, &[rim]);
    }
    let model = read_faces("can.igs", &iges.text());
    assert_close(body(&model).shells()[0].volume().unwrap(), 20.0 * PI);
    let stretched = DAffine3::from_scale(dvec3(1.0, 1.0, 3.0));
    assert_close(body(&model).faces()[0].area_at(&stretched), 60.0 * PI);
}
