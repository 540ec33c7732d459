//! The volume, centroid, inertia and mass of solids.

use std::f64::consts::PI;

use hodograph::glam::{DAffine3, DMat3, DVec3};
use hodograph::jobs::{SolidsJob, Table};
use hodograph::model::{Density, LengthUnit};

use crate::solids::{Solid, ball, cpu, cups, ring, run, shell, turned, values};

/// `spread` is the integral of r rᵀ about the centroid.
#[track_caller]
fn assert_bulk(rows: &Table, volume: f64, centroid: DVec3, spread: DMat3) {
    let ([x, y, z], inertia) =
        (values::<[DVec3; 3]>(rows, "inertia")[0], DMat3::IDENTITY * spread.diagonal().element_sum() - spread);
    let found = (values::<f64>(rows, "volume")[0], values::<DVec3>(rows, "centroid")[0], DMat3::from_cols(x, y, z));
    assert!((found.0 / volume - 1.0).abs() < 1e-6 && found.1.distance(centroid) < 1e-6, "{found:?}");
    assert!(found.2.abs_diff_eq(inertia, 1e-6 * inertia.diagonal().max_element()), "{found:?} is not {inertia}");
}

#[test]
fn solids_of_revolution_have_their_closed_forms_at_any_placement() {
    let of_ball = |radius: f64| [4.0 / 3.0 * PI * radius.powi(3), 4.0 / 15.0 * PI * radius.powi(5)];
    let ([outer, inner], tube, cone) = ([2.0, 1.5].map(of_ball), PI * PI, 3.0 * PI * 4.0);
    // Each has its volume, the height of its centroid, and its spread across the axis and along it.
    let solids: [(Solid, [f64; 4]); 4] = [
        (ball(), [outer[0], 0.0, outer[1], outer[1]]),
        (shell(), [outer[0] - inner[0], 0.0, outer[1] - inner[1], outer[1] - inner[1]]),
        (ring(), [tube, 0.0, tube * (2.0 + 3.0 / 32.0), tube / 16.0]),
        (turned(&[(0.0, 0.0), (3.0, 0.0), (0.0, 4.0)]), [cone, 1.0, cone * 27.0 / 20.0, cone * 0.6]),
    ];
    let matrix = DMat3::from_cols_array(&[1.0, 0.2, 0.0, -0.5, 2.0, 0.3, 0.1, 0.4, -0.7]);
    let (map, scale) = (DAffine3::from_mat3_translation(matrix, DVec3::new(900.0, -40.0, 7.0)), -matrix.determinant());
    for (solid, [volume, height, across, along]) in solids {
        let (centroid, spread) = (height * DVec3::Z, DMat3::from_diagonal(DVec3::new(across, across, along)));
        for model in solid.models() {
            assert_bulk(&run(&SolidsJob::default(), cpu(), &[&model]).0, volume, centroid, spread);
        }
        let placed = run(&SolidsJob::default(), cpu(), &[&solid.of_splines(&[map])]).0;
        assert_bulk(
            &placed,
            volume * scale,
            map.transform_point3(centroid),
            matrix * spread * matrix.transpose() * scale,
        );
    }
}

#[test]
fn a_cup_weighs_the_same_in_splines() {
    let job = SolidsJob::default().density(Some("1.05 g/cm3".parse().unwrap()));
    let [(exact, summary), (splines, _)] = cups().map(|cup| run(&job, cpu(), &[&cup]));
    let ([x, y, z], volume) = (values::<[DVec3; 3]>(&exact, "inertia")[0], values::<f64>(&exact, "volume")[0]);
    let spread = DMat3::IDENTITY * (0.5 * (x.x + y.y + z.z)) - DMat3::from_cols(x, y, z);
    assert_bulk(&splines, volume, values(&exact, "centroid")[0], spread);
    assert!((summary.mass / (1.05e-6 * volume) - 1.0).abs() < 1e-12 && summary.center_of_mass == summary.centroid);
    assert!(!run(&SolidsJob::default(), cpu(), &[&cups()[0]]).0.column("mass").unwrap().has_value(0));
}

#[test]
fn densities_parse_with_their_units() {
    for (text, wanted) in [("7850kg/m3", 7.85e-3), ("7.85 G/cm³", 7.85e-3), ("1lb/in^3", 0.027_679_904_7), ("2", 2.0)]
    {
        assert!(
            (text.parse::<Density>().unwrap().in_unit(LengthUnit::Centimetre) / wanted - 1.0).abs() < 1e-9,
            "{text}"
        );
    }
    assert!(["", "0", "-1g/cm3", "1g/cm", "1t/m3", "inf", "g/cm3"].iter().all(|text| text.parse::<Density>().is_err()));
}
