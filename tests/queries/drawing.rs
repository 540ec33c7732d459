//! Frames on the caller's device, against closed forms and the CPU's rays.

use std::sync::LazyLock;

use fastrand::Rng;
use hodograph::formats::{ReadOptions, read};
use hodograph::glam::{DAffine3, DVec2, DVec3};
use hodograph::model::{Model, ModelBuilder, TrimmedSurface};
use hodograph::scene::{Contact, QueryOptions, Scene};
use hodograph::{Knots, NurbsCurve, NurbsSurface, bytemuck};

use crate::canvas::{Canvas, Pixel, SIZE, Sight};
use crate::solids::{cpu, cups, ring, shell, top, vector};

pub static CANVAS: LazyLock<Option<Canvas>> = LazyLock::new(Canvas::new);

pub const PIXELS: usize = (SIZE[0] * SIZE[1]) as usize;

/// What rounding and a boundary's error may add, in diagonals.
const ROUNDING: f64 = 1e-6;

fn diagonal(scene: &Scene) -> f64 {
    scene.extent().min().distance(scene.extent().max())
}

/// From two diagonals away, `closer` times larger than a whole view.
pub fn sight(scene: &Scene, target: DVec3, back: DVec3, closer: f64) -> Sight {
    let (eye, reach) = (target + 2.0 * diagonal(scene) * back.normalize(), 0.5 * diagonal(scene) / closer);
    Sight { eye, target, reach, is_orthographic: false, is_reversed: true }
}

pub fn hits(scene: &Scene, sight: &Sight, beside: DVec2) -> Vec<Option<Contact>> {
    let rays: Vec<_> = (0..PIXELS).map(|pixel| sight.ray(pixel, beside)).collect();
    let options = QueryOptions::default().tolerance(1e-7 * diagonal(scene));
    cpu().rays(scene, &rays, &options).unwrap().rows.iter().map(|row| row.contact().copied()).collect()
}

/// Each drawn point is in its pixel and within the error of a face, and none is behind what all the rays round it hit.
#[track_caller]
pub fn assert_true_to_rays(scene: &Scene, sight: &Sight, pixels: &[Option<Pixel>], error: f64) {
    let (centre, slack) = (scene.extent().center(), ROUNDING * diagonal(scene) + 1.5 * scene.gap());
    let points: Vec<_> = pixels.iter().flatten().map(|own| (centre + own.point).to_array()).collect();
    let options = QueryOptions::default().tolerance(1e-7 * diagonal(scene));
    for (point, row) in points.iter().zip(cpu().distances(scene, &points, &options).unwrap().rows) {
        let (off, pixel) = (row.contact().unwrap().distance.abs(), sight.pixel_at((*point).into()));
        assert!(off <= error * pixel + slack, "{point:?} is {} pixels off in {sight:?}", off / pixel);
    }
    let around =
        [DVec2::ZERO, DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y].map(|own| hits(scene, sight, 2.0 * error * own));
    for (k, pixel) in pixels.iter().enumerate() {
        let [origin, way]: [DVec3; 2] = bytemuck::cast(sight.ray(k, DVec2::ZERO));
        let (offset, way) = (pixel.map(|own| centre + own.point - origin), way.normalize());
        let width = sight.pixel_at(origin + offset.unwrap_or(sight.target - origin));
        assert!(offset.is_none_or(|own| own.cross(way).length() <= 0.1 * width + slack), "{k} in {sight:?}");
        let furthest = around.iter().map(|own| own[k].map_or(f64::INFINITY, |own| own.distance)).fold(0.0, f64::max);
        let drawn = offset.map_or(f64::INFINITY, |own| own.dot(way));
        assert!(
            drawn <= furthest + 6.0 * (error * width + slack),
            "a crack at {k}: {drawn} for {furthest} in {sight:?}"
        );
    }
    assert!(points.len() > PIXELS / 50, "{} pixels in {sight:?}", points.len());
}

#[test]
fn solids_are_within_half_a_pixel_and_have_no_cracks_at_any_zoom() {
    let (Some(canvas), mut rng) = (&*CANVAS, Rng::with_seed(1)) else { return };
    for solid in [top(), ring(), shell()] {
        // The splines are mirrored, and a hundred diagonals from the origin.
        for (scene, map) in solid.scenes() {
            let drawing = canvas.engine.drawing(&scene).unwrap();
            for (trial, closer) in [1.0, 1.0, 1.0, 20.0, 300.0, 300.0, 3000.0].into_iter().enumerate() {
                let target = map.transform_point3(if closer == 1.0 { DVec3::ZERO } else { solid.point(&mut rng) });
                let (is_orthographic, is_reversed) = (trial % 3 == 1, trial % 2 == 0 || closer > 300.0);
                let sight = Sight { is_orthographic, is_reversed, ..sight(&scene, target, vector(&mut rng), closer) };
                let (pixels, counts) = canvas.see(&drawing, &sight, &sight.camera().exact_normals(trial != 0));
                assert_true_to_rays(&scene, &sight, &pixels, 0.5);
                assert!(counts.is_as_asked());
            }
        }
    }
}

#[test]
fn a_trimmed_hole_is_sealed_and_open_from_outside_and_from_within() {
    let (Some(canvas), mut rng) = (&*CANVAS, Rng::with_seed(2)) else { return };
    for cup in cups() {
        let (scene, body) = (Scene::new(&cup).unwrap(), cup.parts()[0].body().unwrap());
        let drawing = canvas.engine.drawing(&scene).unwrap();
        let edges: Vec<_> = body.edges().iter().filter(|edge| edge.faces().contains(&3)).collect();
        for (trial, closer) in [1.0, 1.0, 8.0, 300.0, 300.0, 300.0, 1000.0].into_iter().enumerate() {
            let (target, back) = (edges[trial % edges.len()].point(rng.f64()), DVec3::X + 0.7 * vector(&mut rng));
            let mut sight = sight(&scene, target, back, closer);
            // The last eye is in the hole, and within the solid's box.
            if closer == 1000.0 {
                (sight.eye, sight.reach) = (DVec3::new(20.0, 0.0, 28.0), 3.0);
            }
            let pixels = canvas.see(&drawing, &sight, &sight.camera().exact_normals(trial > 0).pixel_error(0.3)).0;
            assert_true_to_rays(&scene, &sight, &pixels, 0.3);
        }
    }
}

/// A saddle with a square hole, stretched unevenly and a million lengths from the origin.
fn sheet() -> Model {
    let (line, knots) =
        (Knots::new(1, [0., 0., 1., 1.]).unwrap(), Knots::new(2, [0., 0., 0., 0.5, 1., 1., 1.]).unwrap());
    let points =
        (0..16).map(|k| DVec2::new((k / 4).into(), (k % 4).into()) - 1.5).map(|at| at.extend(0.3 * at.x * at.y * at.y));
    let corners = [[0.3, 0.3, 0.], [0.3, 0.7, 0.], [0.7, 0.7, 0.], [0.7, 0.3, 0.]];
    let hole = (0..4).map(|k| NurbsCurve::polynomial(line.clone(), [corners[k], corners[(k + 1) % 4]]).unwrap());
    let surface = TrimmedSurface::new(NurbsSurface::polynomial([knots.clone(), knots], points).unwrap()).hole(hole);
    let mut builder = ModelBuilder::new("sheet");
    let (part, all) = (builder.add("sheet", [surface]).unwrap(), builder.add("all", []).unwrap());
    let map = DAffine3::from_translation(DVec3::splat(1e6)) * DAffine3::from_scale(DVec3::new(-1.0, 2.0, 1.0));
    builder.place(all, part, "", map).unwrap();
    builder.build().unwrap()
}

#[test]
fn a_sheet_shows_both_sides_with_its_exact_normals() {
    let Some(canvas) = &*CANVAS else { return };
    let scene = Scene::new(&sheet()).unwrap();
    let drawing = canvas.engine.drawing(&scene).unwrap();
    for (back, is_exact) in [(1.0, true), (-1.0, true), (-1.0, false)] {
        let sight = sight(&scene, scene.extent().center(), DVec3::new(0.2, 0.3, back), 1.0);
        let pixels = canvas.see(&drawing, &sight, &sight.camera().exact_normals(is_exact)).0;
        assert_true_to_rays(&scene, &sight, &pixels, 0.5);
        assert!(pixels[PIXELS / 2 + SIZE[0] as usize / 2].is_none());
        for (pixel, hit) in
            pixels.iter().zip(hits(&scene, &sight, DVec2::ZERO)).filter_map(|(a, b)| Some((a.as_ref()?, b?)))
        {
            // Half a pixel turns the normal by up to 0.03.
            assert!(pixel.normal.distance(hit.normal) < if is_exact { 0.03 } else { 0.06 }, "{pixel:?} {hit:?}");
        }
    }
}

#[test]
fn a_ball_that_is_drilled_through_its_seam_keeps_its_side() {
    let Some(canvas) = &*CANVAS else { return };
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/queries/drilled_ball.step");
    let scene = Scene::new(&read(path, &ReadOptions::default().faces(true)).unwrap()).unwrap();
    let sight = sight(&scene, DVec3::ZERO, DVec3::ONE, 1.0);
    let pixels = canvas.see(&canvas.engine.drawing(&scene).unwrap(), &sight, &sight.camera().exact_normals(true)).0;
    assert_true_to_rays(&scene, &sight, &pixels, 0.5);
}

#[test]
fn a_close_view_of_an_apex_takes_few_triangles() {
    let Some(canvas) = &*CANVAS else { return };
    let (scene, target) = (Scene::new(&top().of_quadrics()).unwrap(), 2.5 * DVec3::Z);
    let sight =
        Sight { eye: target + DVec3::new(0.01, 0.01, 0.02), reach: 0.007, ..sight(&scene, target, DVec3::X, 1.0) };
    let (pixels, counts) = canvas.see(&canvas.engine.drawing(&scene).unwrap(), &sight, &sight.camera());
    assert_true_to_rays(&scene, &sight, &pixels, 0.5);
    assert!(counts.is_as_asked() && counts.triangles < 10_000, "{counts:?}");
}
