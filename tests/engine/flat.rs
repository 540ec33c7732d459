//! Flat batches in, and whole columns out.

use fastrand::Rng;
use hodograph::glam::{DVec3, DVec4};
use hodograph::{Analysis, Bezier, Cone, ErrorKind, FlatBatch, NormalRoute, Outputs, Parameter, Request};

use crate::common::{cpu, engines};
use crate::shapes;

fn everything() -> Outputs {
    Outputs::BOUNDS | Outputs::HODOGRAPHS | Outputs::BOUNDING_VECTORS | Outputs::NORMAL_NET | Outputs::EXACT_HODOGRAPHS
}

fn controls(items: &[Bezier]) -> Vec<DVec4> {
    items.iter().flat_map(|item| item.points().zip(item.weights())).map(|(point, w)| point.extend(w)).collect()
}

/// Rational and polynomial in turn. Their values are few enough digits for f32, even premultiplied.
fn short_nets(degrees: [usize; 2], count: usize) -> Vec<Bezier> {
    let mut rng = Rng::with_seed(1);
    let net = |k: usize| {
        let net = shapes::bumpy(&mut rng, degrees, 0.2, [2.0, 1.0][k % 2]);
        let short = |x: f64| (x * 256.0).round() / 256.0;
        shapes::build(degrees, net.points().map(|point| point.map(short)), net.weights().map(short))
    };
    (0..count).map(net).collect()
}

fn text(analysis: &Analysis) -> Vec<String> {
    let row = |b: hodograph::Bounds<'_>| {
        format!("{b:?} {:?}", (b.hodographs(), b.bounding_vectors(), b.normal_net(), b.exact_hodographs()))
    };
    analysis.iter().map(row).collect()
}

#[test]
fn every_form_of_a_flat_batch_gives_the_rows_of_its_patches() {
    for (engine, degrees) in engines().iter().flat_map(|engine| [(engine, [2, 3]), (engine, [4, 0])]) {
        fn flat<P: hodograph::ControlPoint>([m, n]: [usize; 2], points: &[P]) -> FlatBatch<'_> {
            if n == 0 { FlatBatch::curves(m, points) } else { FlatBatch::patches([m, n], points) }.unwrap()
        }
        let rows = |batch| text(&engine.analyze_flat(batch, everything()).unwrap());
        let items = short_nets(degrees, 21);
        let (wanted, wide) = (text(&engine.analyze(&items, everything()).unwrap()), controls(&items));
        let narrow: Vec<[f32; 4]> = wide.iter().map(|point| point.as_vec4().to_array()).collect();
        let premultiplied: Vec<_> = wide.iter().map(|p| (p.truncate() * p.w).extend(p.w).as_vec4()).collect();
        for batch in [flat(degrees, &wide), flat(degrees, &narrow), flat(degrees, &premultiplied).homogeneous(true)] {
            assert_eq!(rows(batch), wanted, "{}", engine.backend());
            assert_eq!((batch.len(), batch.bezier(20).unwrap()), (21, items[20].clone()));
        }

        let plain: Vec<_> = items.into_iter().filter(Bezier::is_polynomial).collect();
        let points: Vec<DVec3> = plain.iter().flat_map(Bezier::points).collect();
        let narrow: Vec<[f32; 3]> = points.iter().map(|point| point.as_vec3().to_array()).collect();
        let wanted = text(&engine.analyze(&plain, everything()).unwrap());
        for batch in [flat(degrees, &points), flat(degrees, &narrow)] {
            assert_eq!(text(&engine.analyze_flat(batch, everything()).unwrap()), wanted);
        }
    }
}

#[test]
fn a_few_rows_of_the_other_kind_of_weights_get_their_own_kernels() {
    let both = short_nets([2, 3], 400);
    for (engine, usual) in engines().iter().flat_map(|engine| [(engine, 0), (engine, 1)]) {
        let pick = |row: usize| both[2 * row + (usual ^ usize::from([1, 2, 100, 199].contains(&row)))].clone();
        let items: Vec<_> = (0..200).map(pick).collect();
        let wanted = engine.analyze(&items, everything()).unwrap();
        let found = engine.analyze_flat(FlatBatch::patches([2, 3], &controls(&items)).unwrap(), everything()).unwrap();
        assert_eq!(text(&found), text(&wanted), "{}", engine.backend());
        let counts = |analysis: &Analysis| (analysis.stats().on_gpu, analysis.stats().redone_in_f64);
        assert_eq!(counts(&found), counts(&wanted));
    }
}

#[test]
fn the_first_value_that_is_not_valid_is_named() {
    let good = controls(&short_nets([1, 2], 700));
    let spoiled = [(0, f64::NAN), (1, f64::INFINITY), (2, -1e151), (3, 0.0), (3, -1.0), (3, f64::NAN), (3, 1e-200)];
    for (engine, (axis, value)) in engines().iter().flat_map(|engine| spoiled.map(|case| (engine, case))) {
        let mut points = good.clone();
        for row in [301, 302, 699] {
            points[6 * row + 4][axis] = value;
        }
        for request in [Outputs::BOX.into(), Request::new(Outputs::NORMAL_CONE).normals(NormalRoute::Tangents)] {
            let error = engine.analyze_flat(FlatBatch::patches([1, 2], &points).unwrap(), request).unwrap_err();
            assert_eq!(error.item(), Some(301), "{}: {error}", engine.backend());
            assert!(value == 1e-200 || error.to_string().starts_with("item 301, control point [1][1]: "), "{error}");
        }
    }
    assert_eq!(
        FlatBatch::patches([1, 2], &good[..7]).unwrap_err().message(),
        "7 control points do not make whole nets of 6"
    );
    assert_eq!(FlatBatch::curves(26, &good).unwrap_err().kind(), ErrorKind::Limit);
    assert!(FlatBatch::patches([1, 0], &good).is_err() && FlatBatch::curves(5, &good).unwrap().bezier(700).is_err());
}

#[test]
fn columns_hold_what_the_rows_do() {
    let items = [short_nets([2, 3], 3), short_nets([4, 0], 3), short_nets([3, 2], 3)].concat();
    for engine in engines() {
        let analysis = engine.analyze(&items, everything()).unwrap();
        for (row, bounds) in analysis.iter().enumerate() {
            assert_eq!(Some(analysis.bounding_boxes()[row]), bounds.bounding_box());
            assert_eq!(analysis.normal_cones()[row], bounds.normal_cone().unwrap_or(Cone::ANY));
            assert_eq!(analysis.degenerate()[row], bounds.is_degenerate());
            for (k, along) in [Parameter::S, Parameter::T].into_iter().enumerate() {
                assert_eq!(
                    analysis.tangent_cones()[row][k],
                    bounds.tangent_cones().get(k).copied().unwrap_or(Cone::ANY)
                );
                assert_eq!(analysis.max_speeds()[row][k], bounds.max_speed().get(k).copied().unwrap_or(0.0));
                let (column, net) = (analysis.hodographs(along).unwrap(), bounds.hodographs().get(k));
                assert_eq!(column.get(row).unwrap(), net.map_or(&[][..], |net| net.values()));
                assert_eq!(column.shape(row).unwrap(), net.map_or([0, 0], |net| net.shape()));
                let exact = analysis.exact_hodographs(along).unwrap().get(row).unwrap();
                assert_eq!(exact, controls(bounds.exact_hodographs().get(k..=k).unwrap_or_default()));
            }
        }
        assert_eq!(analysis.normal_nets().unwrap().values().len(), 6 * 5 * 8);
        assert!(analysis.bounding_vectors(Parameter::S).unwrap().get(items.len()).is_none());
        let few = engine.analyze(&items, Outputs::BOX).unwrap();
        assert!(few.normal_cones().is_empty() && few.normal_nets().is_none());
    }
}

#[test]
fn recycled_results_leave_nothing_behind() {
    let (engine, first, second) =
        (cpu(), short_nets([3, 3], 40), [short_nets([2, 0], 9), short_nets([1, 2], 5)].concat());
    for (before, after) in
        [(everything(), Outputs::MAX_SPEED), (Outputs::BOX, everything()), (everything(), everything())]
    {
        let wanted = text(&engine.analyze(&second, after).unwrap());
        let old = engine.analyze(&first, before).unwrap();
        assert_eq!(text(&old).len(), 40);
        engine.recycle(old);
        assert_eq!(text(&engine.analyze(&second, after).unwrap()), wanted);
    }
}
