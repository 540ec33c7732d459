//! Exact hodographs.

use fastrand::Rng;
use hodograph::{ErrorKind, Outputs, Parameter};

use crate::common::{accuracy, assert_near, assert_vectors, cpu, engines};
use crate::direct::Direct;
use crate::shapes;

#[test]
fn repeated_hodographs_of_a_curve_are_its_derivatives() {
    let mut rng = Rng::with_seed(1);
    for degree in [1, 2, 3, 12] {
        let curve = shapes::curve(&mut rng, degree);
        let (direct, mut derivative) = (Direct::new(&curve), curve);
        for order in 1..=3 {
            derivative = derivative.exact_hodograph().unwrap();
            assert_eq!(derivative.degree(), degree << order);
            let at = [0.0, 0.37, 1.0];
            assert_vectors(
                &at.map(|s| derivative.point(s)),
                &at.map(|s| direct.derivative([order, 0], [s, 0.0])),
                1e-10,
            );
        }
    }
}

#[test]
fn mixed_derivatives_of_a_patch_come_with_bounds() {
    let patch = shapes::patch(&mut Rng::with_seed(2), [3, 2]);
    let (direct, along_s) = (Direct::new(&patch), patch.exact_hodograph(Parameter::S).unwrap());
    let mixed = along_s.exact_hodograph(Parameter::T).unwrap();
    assert_eq!((along_s.degrees(), mixed.degrees()), ([6, 4], [12, 8]));
    let analysis = cpu().analyze(&[&along_s], Outputs::MAX_SPEED).unwrap();
    for at @ [s, t] in direct.grid(3) {
        assert_vectors(&[mixed.point(s, t)], &[direct.derivative([1, 1], at)], 1e-10);
        assert!(direct.derivative([1, 1], at).length() <= analysis.get(0).unwrap().max_speed()[1]);
    }
}

#[test]
fn batches_give_the_same_hodographs() {
    let mut rng = Rng::with_seed(3);
    let items = [([4, 0], 3.0), ([2, 3], 3.0), ([2, 3], 1.0)]
        .map(|(degrees, ratio)| shapes::bumpy(&mut rng, degrees, 0.3, ratio));
    let wanted = engines()[0].analyze(&items, Outputs::EXACT_HODOGRAPHS).unwrap();
    for engine in engines() {
        let analysis = engine.analyze(&items, Outputs::EXACT_HODOGRAPHS).unwrap();
        assert_eq!(analysis.stats().redone_in_f64, 0);
        for (item, (got, wanted)) in items.iter().zip(analysis.iter().zip(wanted.iter())) {
            assert_eq!(got.exact_hodographs().len(), item.parameters().len());
            for ((got, wanted), orders) in
                got.exact_hodographs().iter().zip(wanted.exact_hodographs()).zip([[1, 0], [0, 1]])
            {
                assert_vectors(
                    &got.points().collect::<Vec<_>>(),
                    &wanted.points().collect::<Vec<_>>(),
                    accuracy(engine),
                );
                got.weights()
                    .zip(wanted.weights())
                    .for_each(|(got, wanted)| assert_near(got / wanted, 1.0, accuracy(engine)));
                assert_eq!(got.is_polynomial(), item.is_polynomial());
                let [value, derivative] = [(got, [0, 0]), (item, orders)]
                    .map(|(bezier, orders)| Direct::new(bezier).derivative(orders, [0.4, 0.7]));
                assert_vectors(&[value], &[derivative], accuracy(engine));
            }
        }
    }
}

#[test]
fn the_degree_has_a_limit() {
    let highest = shapes::curve(&mut Rng::with_seed(4), 25).exact_hodograph().unwrap().exact_hodograph().unwrap();
    assert_eq!(highest.exact_hodograph().unwrap_err().kind(), ErrorKind::Limit);
    for engine in engines() {
        Direct::new(&highest)
            .sample()
            .check(&engine.analyze(&[&highest], Outputs::BOUNDS).unwrap().get(0).unwrap().into(), "degree 100");
        assert_eq!(engine.analyze(&[&highest], Outputs::EXACT_HODOGRAPHS).unwrap_err().kind(), ErrorKind::Limit);
    }
}
