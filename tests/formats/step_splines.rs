//! STEP's forms of B-spline, edges, and syntax.

use std::f64::consts::FRAC_1_SQRT_2;

use hodograph::glam::{DAffine3, DVec3, dvec3};

use crate::check::*;
use crate::step_writer::Step;

fn bumpy(i: usize, j: usize) -> DVec3 {
    dvec3(i as f64, j as f64, ((3 * i + 5 * j) % 4) as f64)
}

/// A B-spline basis function, by the recurrence of Cox and de Boor.
fn basis(knots: &[f64], index: usize, degree: usize, t: f64) -> f64 {
    if degree == 0 {
        return f64::from(knots[index] <= t && t < knots[index + 1]);
    }
    let ramp =
        |i: usize| if knots[i + degree] > knots[i] { (t - knots[i]) / (knots[i + degree] - knots[i]) } else { 0.0 };
    ramp(index) * basis(knots, index, degree - 1, t) + (1.0 - ramp(index + 1)) * basis(knots, index + 1, degree - 1, t)
}

#[test]
fn every_form_has_the_knots_of_the_standard_and_only_their_valid_range() {
    let forms = [
        ("BEZIER_SURFACE", "", [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0]),
        ("QUASI_UNIFORM_SURFACE", "", [0.0, 0.0, 0.0, 1.0, 2.0, 3.0, 3.0, 3.0]),
        ("UNIFORM_SURFACE", "", [-2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0]),
        (
            "B_SPLINE_SURFACE_WITH_KNOTS",
            ",(1,1,1,2,1,2),(1,1,1,2,1,2),(0.,1.,3.,4.,7.,9.),(0.,1.,3.,4.,7.,9.),.UNSPECIFIED.",
            [0.0, 1.0, 3.0, 4.0, 4.0, 7.0, 9.0, 9.0],
        ),
    ];
    for (name, listed, knots) in forms {
        let mut step = Step::default();
        let net = step.net([5, 5], bumpy);
        let surface = step.add(format!("{name}('',2,2,{net},.UNSPECIFIED.,.F.,.F.,.F.{listed})"));
        let model = read_all("spline.step", step.finish_face(&surface, &[], true));
        assert_eq!(parameter_area(&model), f64::powi(knots[5] - knots[2], 2), "{name}");
        for (piece, patch) in model.pieces().zip(patches(&model)) {
            let [u, v] = [(0, 0.3), (1, 0.8)].map(|(k, t)| (1.0 - t) * piece.domain()[k][0] + t * piece.domain()[k][1]);
            let term = |k: usize| bumpy(k / 5, k % 5) * basis(&knots, k / 5, 2, u) * basis(&knots, k % 5, 2, v);
            assert!(patch.point(0.3, 0.8).distance((0..25).map(term).sum()) < 1e-13, "{name}");
        }
    }
}

#[test]
fn weights_are_applied_once_so_a_cylinder_off_the_origin_stays_round() {
    let (mut step, centre) = (Step::default(), dvec3(40.0, -7.0, 0.0));
    let net = step.net([3, 2], |i, j| centre + [DVec3::X, dvec3(1.0, 1.0, 0.0), DVec3::Y][i] + j as f64 * DVec3::Z);
    let surface = step.add(format!(
        "( BEZIER_SURFACE() BOUNDED_SURFACE() B_SPLINE_SURFACE(2,1,{net},.UNSPECIFIED.,.F.,.F.,.F.) \
         GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_SURFACE(((1.,1.),({FRAC_1_SQRT_2},{FRAC_1_SQRT_2}),(1.,1.))) \
         REPRESENTATION_ITEM('') SURFACE() )"
    ));
    // With no product and no face, the bare surface is the model.
    let model = read_all("quarter.step", step.text());
    assert_eq!(format!("#{}", model.pieces().next().unwrap().source().entity()), surface);
    assert_on(&model, 1e-13, |point| (point - centre).truncate().length() - 1.0);
}

#[test]
fn a_periodic_curve_with_one_period_of_knots_is_closed() {
    let mut step = Step::default();
    let points = step.points([DVec3::X, DVec3::Y, -DVec3::X, -DVec3::Y]);
    step.add(format!(
        "B_SPLINE_CURVE_WITH_KNOTS('',2,{points},.UNSPECIFIED.,.T.,.F.,(1,1,1,1,1),(0.,1.,2.,3.,4.),.UNSPECIFIED.)"
    ));
    let ring = curves(&read_all("ring.step", step.text()));
    assert_eq!(ring.len(), 4);
    assert_eq!((ring[0].point(0.0), ring[3].point(1.0)), (dvec3(0.5, 0.5, 0.0), dvec3(0.5, 0.5, 0.0)));
}

#[test]
fn an_edge_is_cut_from_its_curve_across_the_curves_start() {
    let mut step = Step::default();
    let square = step.points([(0, 0), (4, 0), (4, 4), (0, 4), (0, 0)].map(|(x, y)| dvec3(x.into(), y.into(), 0.0)));
    let (square, start, end) = (step.add(format!("POLYLINE('',{square})")), DVec3::Y, 3.0 * DVec3::X);
    let edges = [step.edge_on(&square, start, end, true), step.edge(|t| end.lerp(start, t)).unwrap()];
    let (bound, plane) = (step.bound(edges, true), step.placed("PLANE", DAffine3::IDENTITY, ""));
    let text = step.finish_face(&plane, &[bound], true);
    assert!(curves(&read_all("corner.step", &text)).is_empty());
    let model = read_with_curves("corner.step", &text);
    let lengths: Vec<_> = curves(&model).iter().map(|line| line.point(0.0).distance(line.point(1.0))).collect();
    assert!(DVec3::from_slice(&lengths).distance(dvec3(1.0, 3.0, 10f64.sqrt())) < 1e-9 && lengths.len() == 3);
    assert!(patches(&model)[0].bounding_box().max().distance(dvec3(3.0, 1.0, 0.0)) < 1e-9);
}

#[test]
fn a_file_of_curves_gives_them_unasked() {
    let mut step = Step::default();
    let circle = step.placed("CIRCLE", DAffine3::from_translation(9.0 * DVec3::X), "2.");
    let arc =
        step.add(format!("TRIMMED_CURVE('',{circle},(PARAMETER_VALUE(1.)),(PARAMETER_VALUE(5.)),.F.,.PARAMETER.)"));
    let set = step.add(format!("GEOMETRIC_CURVE_SET('',({arc}))"));
    let model = read_all("arc.step", step.finish(&[set]));
    assert_on(&model, 1e-14, |point| point.distance(9.0 * DVec3::X) - 2.0);
    assert!((parameter_area(&model) - (std::f64::consts::TAU - 4.0)).abs() < 1e-14);
    assert!(curves(&model)[0].point(0.0).distance(dvec3(9.0 + 2.0 * 1f64.cos(), 2.0 * 1f64.sin(), 0.0)) < 1e-14);
}

#[test]
fn line_breaks_comments_and_case_mean_nothing() {
    let text = sample("pins.step");
    let expected: Vec<_> = read_all("pins.step", &text).pieces().collect();
    let wrapped = text.replace("RADIAN", "RAD\nIAN").replace("2.5", "2.\r\n5");
    for variant in [wrapped, text.to_lowercase(), text.replace(",#", ", /* it's; #1=( */ #"), text.replace('\n', "")] {
        assert_eq!(read_all("pins.step", variant).pieces().collect::<Vec<_>>(), expected);
    }
}

#[test]
fn sparse_numbers_and_a_lone_apostrophe() {
    let text = sample("pins.step").replace("#53", "#53000000000").replace("('pin'", "('the lid's pin'");
    let model = read_all("pins.step", text);
    assert_eq!((model.parts()[0].name(), model.trimmed_faces()), ("the lid's pin", 6));
}

#[test]
fn faults_of_syntax_are_located() {
    let text = sample("pins.step");
    assert_refused("a.step", &text[..text.len() / 2], &["line", "cut short"]);
    assert_refused("a.step", "solid cube\nendsolid", &["not a STEP file"]);
    assert_refused("a.step", text.replacen("#2=", "#1=", 1), &["line", "#1 is defined twice"]);
    assert_refused("a.step", text.replacen("#2=", "2=", 1), &["line", "must start with #"]);
    assert_refused("a.step", text.replacen("(0.,0.,0.)", "(0.,0.,1.E999)", 1), &["#1", "finite"]);
}
