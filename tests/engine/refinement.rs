//! Subdividing to an angle.

use fastrand::Rng;
use hodograph::{ErrorKind, Outputs, Refinement};

use crate::common::{assert_near, assert_vectors, cpu, engines, pieces};
use crate::direct::Direct;
use crate::shapes;

#[test]
fn pieces_reach_the_angle_and_tile_their_parents() {
    let mut rng = Rng::with_seed(1);
    let items = pieces([
        shapes::torus(0.0, 1.0).into(),
        shapes::curve(&mut rng, 3).into(),
        shapes::bumpy(&mut rng, [3, 3], 0.3, 2.0),
    ]);
    for engine in engines() {
        let refined = engine.refine(items.clone(), Refinement::new(0.25), Outputs::BOUNDS).unwrap();
        assert!(refined.unreached == 0 && refined.parents.is_sorted());
        let mut covered = [0.0; 3];
        for ((piece, bounds), &parent) in refined.pieces.iter().zip(refined.analysis.iter()).zip(&refined.parents) {
            assert!(bounds.normal_cone().unwrap_or(bounds.tangent_cones()[0]).half_angle() <= 0.25);
            assert_eq!(piece.source(), items[parent].source());
            let direct = Direct::new(piece.bezier());
            direct.sample().check(&bounds.into(), "refined");
            let at = [0, 1].map(|k| piece.domain().get(k).map_or(0.0, |[start, end]| start + 0.3 * (end - start)));
            assert_vectors(
                &[direct.derivative([0, 0], [0.3; 2])],
                &[Direct::new(items[parent].bezier()).derivative([0, 0], at)],
                1e-13,
            );
            covered[parent] += piece.domain().iter().map(|[start, end]| end - start).product::<f64>();
        }
        covered.into_iter().for_each(|area| assert_near(area, 1.0, 1e-12));
    }
}

#[test]
fn a_cylinder_is_split_only_round_its_axis() {
    let refined = cpu()
        .refine(pieces([shapes::cylinder(1.0, 100.0)]), Refinement::new(7f64.to_radians()), Outputs::NONE)
        .unwrap();
    let wanted: Vec<_> = (0..8).map(|k| [[f64::from(k) / 8.0, f64::from(k + 1) / 8.0], [0.0, 1.0]]).collect();
    assert_eq!(refined.pieces.iter().map(|piece| piece.domain()).collect::<Vec<_>>(), wanted);
}

#[test]
fn a_fold_is_counted_and_limits_are_errors() {
    let fold = pieces([shapes::revolved(&[[1.0, 0.0, 1.0], [3.0, 0.0, 1.0], [2.0, 0.0, 1.0]])]);
    let refined = cpu().refine(fold.clone(), Refinement::new(0.2).max_depth(6), Outputs::BOUNDS).unwrap();
    let holds_the_fold =
        |piece: &&hodograph::Piece| piece.domain()[1][0] < 2.0 / 3.0 && 2.0 / 3.0 < piece.domain()[1][1];
    assert!(refined.unreached > 0 && refined.unreached == refined.pieces.iter().filter(holds_the_fold).count());

    let point = shapes::mapped(&shapes::torus(0.0, 1.0), |_, _| hodograph::glam::DVec3::ONE, 1.0);
    let refined = cpu().refine(pieces([point]), Refinement::new(0.2), Outputs::NONE).unwrap();
    assert_eq!((refined.pieces.len(), refined.unreached), (1, 1));

    let fine = Refinement::new(1e-3).max_pieces(1000);
    assert_eq!(
        cpu().refine(pieces([shapes::torus(0.0, 1.0)]), fine, Outputs::BOUNDS).unwrap_err().kind(),
        ErrorKind::Limit
    );
    // A 7×7 patch has the points of four bicubics.
    let flat = pieces([shapes::graph(&[[0.0; 8]; 8])]);
    assert_eq!(
        [3, 4].map(|most| cpu().refine(flat.clone(), fine.max_pieces(most), Outputs::NONE).is_ok()),
        [false, true]
    );
    for angle in [0.0, 2.0, f64::NAN] {
        assert_eq!(
            cpu().refine(fold.clone(), Refinement::new(angle), Outputs::BOUNDS).unwrap_err().kind(),
            ErrorKind::Invalid
        );
    }
}
