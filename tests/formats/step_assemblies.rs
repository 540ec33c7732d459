//! STEP's units and placements.

use std::f64::consts::TAU;

use hodograph::glam::{DAffine3, DVec3, dvec3};

use crate::check::*;
use crate::step_writer::{MILLIMETRE, Product, RADIAN, Step};

const HERE: DAffine3 = DAffine3::IDENTITY;
const WHOLE: [[f64; 2]; 2] = [[0.0, TAU]; 2];

/// A product that is one torus, of radii 5 and 2 units.
pub fn ring(step: &mut Step, name: &str, length: &str) -> Product {
    let surface = step.placed("TOROIDAL_SURFACE", HERE, "5.,2.");
    let face = step.face(&surface, &[], true);
    let sheet = step.sheet(&[face]);
    step.product(name, &[sheet], [length, RADIAN])
}

fn converted(step: &mut Step, name: &str, kind: &str, factor: &str, base: &str) -> String {
    let base = step.add(base);
    let measure = step.add(format!("{kind}_MEASURE_WITH_UNIT({kind}_MEASURE({factor}),{base})"));
    format!("(CONVERSION_BASED_UNIT('{name}',{measure})NAMED_UNIT(*){kind}_UNIT())")
}

#[test]
fn inches_and_degrees() {
    let (mut step, ranges) = (Step::default(), [[0.0, 2.0], [0.0, 3.0]]);
    let (surface, bound) =
        (step.placed("CONICAL_SURFACE", HERE, "1.,45."), step.rectangle(cone(1.0, 1.0), ranges, true));
    let face = step.face(&surface, &[bound], true);
    let sheet = step.sheet(&[face]);
    let inch = converted(&mut step, "INCH", "LENGTH", "2.54", &MILLIMETRE.replace("MILLI", "CENTI"));
    let degree = converted(&mut step, "DEGREE", "PLANE_ANGLE", "0.0174533", RADIAN);
    step.product("cone", &[sheet], [&inch, &degree]);
    assert_covers(&read_all("cone.step", step.text()), |u, v| 25.4 * cone(1.0, 1.0)(u, v), ranges, 1.0);
}

#[test]
fn nested_placements_each_in_its_own_unit_and_written_either_way_round() {
    let mut random = fastrand::Rng::with_seed(4);
    for swapped in [false, true] {
        let mut step = Step::default();
        let part = ring(&mut step, r"Gr\X2\00F600DF\X0\e ''A''", &MILLIMETRE.replace("MILLI", "CENTI"));
        let pair = step.product("pair", &[], [&MILLIMETRE.replace(".MILLI.", "$"), RADIAN]);
        let top = step.product("top", &[], [MILLIMETRE, RADIAN]);
        let [inner, outer] = [(); 2].map(|()| [(); 2].map(|()| random_motion(&mut random)));
        inner.iter().for_each(|&place| step.occurrence(&pair, &part, place, swapped));
        outer.iter().for_each(|&place| step.occurrence(&top, &pair, place, swapped));

        let model = read_all("rings.step", step.text());
        let [only] = model.parts() else { panic!("there is one part") };
        assert_eq!((only.name(), only.pieces().len(), only.placements().len()), ("Größe 'A'", 16, 4));
        assert_eq!(model.trimmed_faces(), 4);
        for (outer, inner) in outer.into_iter().flat_map(|outer| inner.map(|inner| (outer, inner))) {
            let map = outer * DAffine3 { translation: 1e3 * inner.translation, ..inner };
            assert_covers(&model, |u, v| map.transform_point3(torus(50.0, 20.0)(u, v)), WHOLE, 1.0);
        }
        let pieces: Vec<_> = model.pieces().collect();
        assert!(pieces.iter().zip(0..).all(|(piece, k)| piece.source().instance() == k / 16));
        assert_eq!(model.into_pieces().collect::<Vec<_>>(), pieces);
    }
}

#[test]
fn a_mapped_item_may_scale_and_mirror_and_normals_stay_outward() {
    let mut step = Step::default();
    let (part, origin) = (ring(&mut step, "ring", MILLIMETRE), step.frame(DAffine3::from_translation(DVec3::Y)));
    let map = step.add(format!("REPRESENTATION_MAP({origin},{})", part.shape));
    let [x, y, z] = [DVec3::X, -DVec3::Y, DVec3::Z].map(|axis| step.direction(axis));
    let far = step.point(30.0 * DVec3::X);
    let target = step.add(format!("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',{x},{y},{far},2.,{z})"));
    let item = step.add(format!("MAPPED_ITEM('',{map},{target})"));
    let model = read_all("mapped.step", step.finish(&[item]));
    assert_eq!(model.pieces().count(), 16);
    assert_covers(&model, |u, v| dvec3(30.0, 2.0, 0.0) + torus(10.0, 4.0)(u, v), WHOLE, 1.0);
}

#[test]
fn an_occurrence_that_is_also_a_mapped_item_is_placed_once() {
    let (mut step, place) = (Step::default(), DAffine3::from_translation(DVec3::splat(7.0)));
    let (part, origin, target) = (ring(&mut step, "ring", MILLIMETRE), step.frame(HERE), step.frame(place));
    let map = step.add(format!("REPRESENTATION_MAP({origin},{})", part.shape));
    let item = step.add(format!("MAPPED_ITEM('',{map},{target})"));
    let top = step.product("top", &[item], [MILLIMETRE, RADIAN]);
    step.occurrence(&top, &part, place, false);
    assert_eq!(read_all("twice.step", step.text()).parts()[0].placements(), [place]);
}

#[test]
fn a_component_in_another_file_is_named() {
    let mut step = Step::default();
    let (top, origin) = (ring(&mut step, "top", MILLIMETRE), step.frame(HERE));
    let absent = step.product("bolt", &[origin], [MILLIMETRE, RADIAN]);
    step.occurrence(&top, &absent, HERE, false);
    step.add("DOCUMENT_FILE('bolt.stp','','',$,'',$)");
    assert_mentions(&try_read("top.step", step.text()).unwrap().skipped()[0], "top.step", &["'bolt'", "another file"]);
}

#[test]
fn the_sample_has_two_pins_ten_kilometres_apart() {
    let model = read_all("pins.step", sample("pins.step"));
    assert_eq!((model.parts()[0].name(), model.trimmed_faces()), ("pin", 6));
    for offset in [DVec3::ZERO, 1e7 * DVec3::X] {
        assert_covers(&model, |u, v| offset + cone(2.5, 0.0)(u, v), [[0.0, TAU], [0.0, 10.0]], 1.0);
        assert_covers(&model, |u, v| offset + 10.0 * DVec3::Z + torus(0.0, 2.5)(u, v), [[0.0, TAU], [0.0, 1.5]], 1.0);
        assert_covers(&model, |u, v| offset + dvec3(u, v, 0.0), [[-2.5, 2.5]; 2], -1.0);
    }
    // Two faces share each of a pin's two circles, which have four arcs each.
    assert_eq!(curves(&read_with_curves("pins.step", &sample("pins.step"))).len(), 2 * 2 * 4);
}
