//! The shapes, drafts, undercuts, radii and thicknesses of faces.

use std::f64::consts::{FRAC_PI_2, TAU};

use fastrand::Rng;
use hodograph::glam::{DAffine3, DMat3, DVec2, DVec3};
use hodograph::jobs::{CurvatureJob, FacesJob, Table};
use hodograph::model::{Model, ModelBuilder, TrimmedSurface};
use hodograph::{Knots, NurbsCurve, NurbsSurface, Patch};

use crate::solids::{Stroke, ball, cpu, cups, engines, ring, run, shell, top, turned, values, vector};

const NEVER: f64 = f64::INFINITY;

fn checked(model: &Model, pull: DVec3) -> Table {
    run(&FacesJob::default().pull(pull.to_array()).radii(true).thickness(true), cpu(), &[model]).0
}

#[track_caller]
fn assert_draft([least, greatest]: [f64; 2], [low, high]: [f64; 2]) {
    let slacks = [low - least, greatest - high];
    assert!(slacks.iter().all(|slack| (-1e-9..=1e-4).contains(slack)), "{least}..{greatest} is not {low}..{high}");
}

#[track_caller]
fn assert_radii(rows: &Table, row: usize, wanted: [f64; 2]) {
    for (name, wanted) in ["least_radius.concave", "least_radius.convex"].into_iter().zip(wanted) {
        let found = values::<f64>(rows, name)[row];
        assert!((0.99 * wanted..=wanted * (1.0 + 1e-9)).contains(&found), "{name} of {row} is {found}, not {wanted}");
    }
}

#[test]
fn a_drafted_cup_has_the_figures_that_it_was_drawn_with() {
    let draft = 2f64.to_radians();
    // Each fillet ends on a wall, at this radius.
    let rim = |base: f64, floor: f64, fillet: f64| base + (floor + fillet * (1.0 - draft.sin())) * draft.tan();
    let (outer, inner) = (rim(20.0, 0.0, 4.0), rim(20.0 - 2.0 / draft.cos(), 3.0, 1.5));
    let faces = [
        ("cone", [-draft; 2], [NEVER, outer / draft.cos()], Some(2.0)),
        ("torus", [-FRAC_PI_2, -draft], [NEVER, 4.0], None),
        ("plane", [FRAC_PI_2; 2], [NEVER; 2], Some(8.0)),
        ("cylinder", [-FRAC_PI_2, FRAC_PI_2], [4.0, NEVER], Some(8.0)),
        ("plane", [-FRAC_PI_2; 2], [NEVER; 2], Some(3.0)),
        ("cone", [draft; 2], [inner / draft.cos(), NEVER], Some(2.0)),
        ("torus", [draft, FRAC_PI_2], [1.5, NEVER], Some(2.0)),
        // Its rim is over the outer fillet.
        ("plane", [FRAC_PI_2; 2], [NEVER; 2], Some((16.0 - (inner - outer + 2.5 * draft.cos()).powi(2)).sqrt() - 1.0)),
    ];
    for (cup, (engine, _)) in cups().iter().flat_map(|cup| engines().map(move |engine| (cup, engine))) {
        let (rows, summary) =
            run(&FacesJob::default().pull([0.0, 0.0, 5.0]).radii(true).thickness(true), engine, &[cup]);
        assert_eq!(rows.column("shape").unwrap().texts().unwrap(), faces.map(|face| face.0));
        for (row, (_, draft, radii, thickness)) in faces.into_iter().enumerate() {
            assert_draft(values(&rows, "draft")[row], draft);
            assert_radii(&rows, row, radii);
            let found = values::<f64>(&rows, "thickness")[row];
            assert!(thickness.is_none_or(|own| (own - 1e-6..1.005 * own).contains(&found)), "{row} is {found} thick");
        }
        assert_eq!(values::<bool>(&rows, "undercut"), faces.map(|face| face.0 == "cylinder"));
        assert_eq!((summary.undercuts, summary.loose), (1, 0));

        let [hidden, origin, axis] = ["undercut_at", "origin", "axis"].map(|name| values::<DVec3>(&rows, name)[3]);
        let radii = rows.column("radii").unwrap().lists::<f64>().unwrap();
        assert!((hidden.with_x(0.0).distance(28.0 * DVec3::Z) - 4.0).abs() < 1e-6);
        assert!(origin.with_x(0.0).distance(28.0 * DVec3::Z) < 1e-6 && axis.cross(DVec3::X).length() < 1e-9);
        assert!(
            (radii[3][0] - 4.0).abs() < 1e-9 && (radii[0][0] - outer).abs() < 1e-6 && (radii[6][1] - 1.5).abs() < 1e-9
        );
        assert!((values::<f64>(&rows, "half_angle")[0] - draft).abs() < 1e-9 && radii[2].is_empty());
        assert_eq!(rows.column("part").unwrap().texts().unwrap(), ["cup"; 8]);
        assert_eq!(values::<[f32; 4]>(&rows, "color")[0][1..], [0.5, 0.75, 1.0]);
    }
}

#[test]
fn round_solids_have_their_closed_forms_along_any_pull() {
    let mut rng = Rng::with_seed(1);
    for pull in [DVec3::Z, DVec3::X, vector(&mut rng), vector(&mut rng)] {
        for model in ball().models() {
            let rows = checked(&model, pull);
            assert_draft(values(&rows, "draft")[0], [-FRAC_PI_2, FRAC_PI_2]);
            assert_radii(&rows, 0, [NEVER, 2.0]);
            assert_eq!(rows.column("shape").unwrap().texts().unwrap(), ["sphere"]);
            assert!(!values::<bool>(&rows, "undercut")[0] && (values::<f64>(&rows, "thickness")[0] - 4.0).abs() < 1e-4);
        }
        for model in shell().models() {
            let rows = checked(&model, pull);
            assert_radii(&rows, 1, [1.5, NEVER]);
            assert_eq!(values::<bool>(&rows, "undercut"), [false, true]);
            assert!(values::<f64>(&rows, "thickness").iter().all(|own| (own - 0.5).abs() < 1e-4));
        }
        let tilt = pull.angle_between(DVec3::Z);
        for model in top().models() {
            // The tip's normals are at this angle from the axis, and the fillet's at a right angle or more.
            let (drafts, tip) = (values::<[f64; 2]>(&checked(&model, pull), "draft"), 1.5f64.atan());
            assert_draft(
                drafts[5],
                [(tilt + tip).min(TAU - tilt - tip), (tilt - tip).abs()].map(|own| FRAC_PI_2 - own),
            );
            assert_draft(drafts[1], [-FRAC_PI_2 + (tilt - FRAC_PI_2).max(0.0), tilt.min(FRAC_PI_2)]);
        }
    }
    for (model, pull) in ring().models().iter().flat_map(|model| [DVec3::Z, DVec3::X].map(|pull| (model, pull))) {
        let rows = checked(model, pull);
        assert_radii(&rows, 0, [1.5, 0.5]);
        assert_eq!(values::<bool>(&rows, "undercut"), [pull == DVec3::X]);
    }
}

#[test]
fn a_slight_overhang_hides_a_sliver_of_a_wide_floor() {
    for (reach, is_hidden) in [(1.003, true), (1.0, false)] {
        let lip = [(reach, 3.0), (reach, 4.0), (0.0, 4.0)];
        let stem = [(0.0, 0.0), (10.0, 0.0), (10.0, 1.0), (1.0, 1.0), (1.0, 3.0)];
        for model in turned(&[&stem[..], &lip[usize::from(!is_hidden)..]].concat()).models() {
            let rows = checked(&model, DVec3::Z);
            let hidden: Vec<_> = (0..rows.len()).filter(|&row| values::<bool>(&rows, "undercut")[row]).collect();
            assert_eq!(hidden, if is_hidden { vec![2, 3, 4] } else { vec![] });
            let at = values::<DVec3>(&rows, "undercut_at");
            assert!(hidden.iter().all(|&row| (1.0 - 1e-9..reach).contains(&at[row].truncate().length())), "{at:?}");
        }
    }
}

#[test]
fn a_narrow_groove_under_a_wide_face_is_its_thinnest_place() {
    let groove = [(0.0, 0.0), (7.0, 0.0), (7.0, 2.6), (7.02, 2.6), (7.02, 0.0), (10.0, 0.0), (10.0, 3.0), (0.0, 3.0)];
    for model in turned(&groove).models() {
        let rows = checked(&model, DVec3::Z);
        let (thickness, at) = (values::<f64>(&rows, "thickness")[6], values::<DVec3>(&rows, "thickness_at")[6]);
        assert!(
            (thickness - 0.4).abs() < 1e-6 && (at.truncate().length() - 7.01).abs() < 0.0101,
            "{thickness} at {at}"
        );
    }
}

/// A rational bicubic that is trimmed to a disc, at a placement.
fn lens(rng: &mut Rng, placement: DAffine3) -> (Patch, Model) {
    let bumped = |k: usize| DVec3::new((k / 4) as f64, (k % 4) as f64, 0.0) + 0.35 * vector(rng);
    let points: Vec<_> = (0..16).map(bumped).collect();
    let weights: Vec<_> = (0..16).map(|_| 1.0 + 0.5 * rng.f64()).collect();
    let knots = Knots::new(3, [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0]).unwrap();
    let surface = NurbsSurface::from_cartesian([knots.clone(), knots], points.clone(), weights.clone()).unwrap();
    let weight = |k: u8| if k.is_multiple_of(2) { 1.0 } else { 0.5f64.sqrt() };
    let corner = |k: u8| (0.5 + 0.4 * DVec2::from_angle(f64::from(k) * TAU / 8.0) / weight(k)).extend(0.0);
    let around = Knots::new(2, [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0]).unwrap();
    let circle = NurbsCurve::from_cartesian(around, (0..9).map(corner), (0..9).map(weight)).unwrap();
    let mut builder = ModelBuilder::new("lens").trim(true);
    let part = builder.add("lens", [TrimmedSurface::new(surface).outer([circle])]).unwrap();
    let all = builder.add("all", []).unwrap();
    builder.place(all, part, "", placement).unwrap();
    let placed = points.into_iter().map(|point| placement.transform_point3(point));
    (Patch::from_cartesian([3, 3], placed, weights).unwrap(), builder.build().unwrap())
}

#[test]
fn bounds_on_a_trimmed_spline_hold_its_samples_and_no_more() {
    let mut rng = Rng::with_seed(2);
    for trial in 0..8 {
        let skew = DMat3::from_cols(vector(&mut rng), vector(&mut rng), vector(&mut rng)) * 0.3;
        let matrix =
            [DMat3::IDENTITY, DMat3::from_rotation_y(2.0) * -3.0, DMat3::IDENTITY + skew, skew - DMat3::IDENTITY]
                [trial % 4];
        let (patch, model) = lens(&mut rng, DAffine3::from_mat3_translation(matrix, 50.0 * DVec3::ONE));
        let (pull, sense) = (vector(&mut rng).normalize(), matrix.determinant().signum());
        let (mut drafts, mut bends) = ([NEVER, -NEVER], [0.0f64; 2]);
        for (ring, spoke) in
            (0..=80).flat_map(|ring| (0..10 * ring + 1).map(move |spoke| (f64::from(ring), f64::from(spoke))))
        {
            let at = 0.5 + 0.005 * ring * DVec2::from_angle(TAU * spoke / (10.0 * ring + 1.0));
            let point = patch.curvature_at(at.x, at.y);
            let draft = (sense * point.normal().unwrap().dot(pull)).asin();
            drafts = [drafts[0].min(draft), drafts[1].max(draft)];
            point
                .principal()
                .unwrap()
                .map(|own| sense * own)
                .iter()
                .for_each(|own| bends = [bends[0].max(*own), bends[1].max(-own)]);
        }
        let rows = run(&FacesJob::default().pull(pull.to_array()).radii(true), cpu(), &[&model]).0;
        let [least, greatest] = values::<[f64; 2]>(&rows, "draft")[0];
        // The samples are within 1e-4 of the extremes, and 0.1% of the curvatures.
        assert!(
            (0.0..2e-4).contains(&(drafts[0] - least)) && (0.0..2e-4).contains(&(greatest - drafts[1])),
            "{trial}: {least} {greatest} {drafts:?}"
        );
        for (name, bend) in ["least_radius.concave", "least_radius.convex"].into_iter().zip(bends) {
            assert!((0.989..=1.0).contains(&(values::<f64>(&rows, name)[0] * bend)), "{trial}: {name}");
        }
        assert!(!rows.column("shape").unwrap().has_value(0) && !rows.column("undercut").unwrap().has_value(0));
    }
}

#[test]
fn trimmed_curvature_has_only_samples_on_the_face() {
    let model = lens(&mut Rng::with_seed(3), DAffine3::IDENTITY).1;
    let (rows, summary) = run(&CurvatureJob::new(41).trim(true), cpu(), &[&model]);
    let radii: Vec<_> =
        values::<[f64; 2]>(&rows, "parameters").into_iter().map(|at| (DVec2::from(at) - 0.5).length()).collect();
    assert!(radii.iter().all(|radius| *radius < 0.4001) && summary.samples == radii.len());
    assert!((radii.len() as f64 / 1600.0 - TAU / 8.0).abs() < 0.02, "{}", radii.len());
}

#[test]
fn shapes_follow_their_placements_unless_those_shear_them() {
    let turn = DAffine3::from_translation(DVec3::X)
        * DAffine3::from_rotation_x(FRAC_PI_2)
        * DAffine3::from_scale(DVec3::splat(-2.0));
    let rows = checked(&top().of_splines(&[turn, DAffine3::from_scale(DVec3::new(1.0, 2.0, 1.0))]), DVec3::Y);
    let shapes = ["plane", "torus", "cylinder", "plane", "cylinder", "cone", "plane", "", "", "plane", "", ""];
    assert_eq!(rows.column("shape").unwrap().texts().unwrap(), shapes);
    let (origins, axes) = (values::<DVec3>(&rows, "origin"), values::<DVec3>(&rows, "axis"));
    // The cone starts at its apex, and widens along its axis.
    assert!(origins[5].distance(DVec3::new(1.0, 5.0, 0.0)) < 1e-9 && axes[5].distance(-DVec3::Y) < 1e-9);
    assert!(axes[0].distance(-DVec3::Y) < 1e-9 && (origins[0].y + 4.0).abs() < 1e-9);
    assert_radii(&rows, 2, [NEVER, 4.0]);
    // An ellipse of half-axes 1 and 2.
    assert_radii(&rows, 10, [NEVER, 0.5]);
}

/// The spline that a stroke sweeps, trimmed to a polygon of its parameters, which count quarter turns.
fn cut_to(stroke: Stroke, corners: &[(f64, f64)]) -> Model {
    let line = Knots::new(1, [0.0, 0.0, 1.0, 1.0]).unwrap();
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    let curves = sides.map(|(a, b)| NurbsCurve::polynomial(line.clone(), [[a.0, a.1, 0.0], [b.0, b.1, 0.0]]).unwrap());
    let mut builder = ModelBuilder::new("cut").trim(true);
    builder.add("cut", [TrimmedSurface::new(stroke.turned()).outer(curves)]).unwrap();
    builder.build().unwrap()
}

#[test]
fn a_draft_beside_a_pole_is_no_wider_than_the_face() {
    let angle = |share: f64| TAU / 8.0 + 2.0 * ((TAU / 16.0).tan() * (2.0 * share - 1.0)).atan();
    // A strip between two meridians, with a cap round the pole.
    let corners = [(0.8, 1.1), (0.9, 1.1), (0.9, 2.0), (0.1, 2.0), (0.1, 1.9), (0.8, 1.9)];
    let rows = checked(&cut_to(ball().0[0], &corners), DVec3::X);
    assert_draft(values(&rows, "draft")[0], [0.0, (angle(0.8).cos() * angle(0.1).cos()).asin()]);
}

#[test]
fn a_cone_that_is_cut_aslant_has_the_radii_of_its_ends() {
    let slope = Stroke::Line([DVec2::new(3.0, 0.0), DVec2::new(1.0, 2.0)]);
    let rows = checked(&cut_to(slope, &[(0.1, 0.1), (1.9, 0.2), (0.7, 0.9)]), DVec3::Z);
    let radii = &rows.column("radii").unwrap().lists::<f64>().unwrap()[0];
    assert!((radii[0] - 1.2).abs() < 1e-5 && (radii[1] - 2.8).abs() < 1e-5, "{radii:?}");
}
