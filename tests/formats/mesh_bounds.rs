//! Meshes of random trimmed faces, measured both ways against direct evaluation.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::fmt::Write;

use fastrand::Rng;
use hodograph::formats::{ReadOptions, read_bytes};
use hodograph::glam::{DAffine3, DVec2, DVec3, DVec4};
use hodograph::mesh::MeshOptions;

use crate::check::{between, cone, grid, random_motion, torus};
use crate::step_writer::Step;

/// A face as the test knows it: a polygon of parameters, less some discs.
struct Truth<'a> {
    surface: &'a dyn Fn(DVec2) -> DVec3,
    outline: Vec<DVec2>,
    holes: Vec<(DVec2, f64)>,
}

fn to_segment(point: DVec3, a: DVec3, b: DVec3) -> f64 {
    point.distance(a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b).max(1e-300)).clamp(0.0, 1.0)))
}

fn to_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let (sides, normal) = ([(a, b), (b, c), (c, a)], (b - a).cross(c - a).normalize());
    match sides.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) >= 0.0) {
        true => (point - a).dot(normal).abs(),
        false => sides.map(|(from, to)| to_segment(point, from, to)).into_iter().fold(f64::INFINITY, f64::min),
    }
}

fn rectangle([u, v]: [[f64; 2]; 2]) -> Vec<DVec2> {
    [[u[0], v[0]], [u[1], v[0]], [u[1], v[1]], [u[0], v[1]]].map(DVec2::from).to_vec()
}

impl Truth<'_> {
    fn sides(&self) -> impl Iterator<Item = (DVec2, DVec2)> {
        self.outline.iter().copied().zip(self.outline.iter().copied().cycle().skip(1))
    }

    fn contains(&self, at: DVec2) -> bool {
        self.sides().all(|(a, b)| (b - a).perp_dot(at - a) >= 0.0)
            && self.holes.iter().all(|(centre, radius)| centre.distance(at) >= *radius)
    }

    /// Each side and each rim, in 400 steps.
    fn borders(&self) -> Vec<Vec<DVec3>> {
        let along =
            |path: &dyn Fn(f64) -> DVec2| (0..=400).map(|k| (self.surface)(path(f64::from(k) / 400.0))).collect();
        let rims = self.holes.iter().map(|&(centre, radius)| along(&|t| centre + radius * DVec2::from_angle(TAU * t)));
        self.sides().map(|(a, b)| along(&|t| a.lerp(b, t))).chain(rims).collect()
    }

    /// The least distance to the points of the face that Gauss–Newton steps from `at` pass through.
    fn descend(&self, target: DVec3, mut at: DVec2) -> f64 {
        let mut least = f64::INFINITY;
        for _ in 0..12 {
            let point = (self.surface)(at);
            least = if self.contains(at) { least.min(point.distance(target)) } else { least };
            let [du, dv] = DVec2::AXES.map(|axis| ((self.surface)(at + 1e-7 * axis) - point) / 1e-7);
            let (normal, miss) = (du.cross(dv), target - point);
            let step = DVec2::new(miss.cross(dv).dot(normal), du.cross(miss).dot(normal)) / normal.length_squared();
            at += if step.is_finite() { step.clamp_length_max(0.1) } else { DVec2::ZERO };
        }
        least
    }

    /// The reported error must be within the tolerance, and no point may be farther off than that error.
    fn assert_meshed(&self, name: &str, text: &str, random: &mut Rng) {
        let (tolerance, angle) = (10f64.powf(between(random, -2.7, -1.0)), [15f64, 40.0, 90.0][random.usize(..3)]);
        let model = read_bytes(name, text.as_bytes(), &ReadOptions::default().faces(true)).unwrap();
        let mesh = model.mesh(&MeshOptions::default().tolerance(tolerance).max_angle(angle.to_radians())).unwrap();
        assert!(model.skipped().is_empty() && mesh.faults().is_empty(), "{:?} {:?}", model.skipped(), mesh.faults());
        let (part, face) = (&mesh.parts()[0], &mesh.parts()[0].faces()[0]);
        assert!(face.error() <= tolerance && face.gap() <= 0.2 * tolerance, "{name}: {face:?} at {tolerance}");
        // The last term is for the steps in which the borders are measured.
        let allowed = face.error() + face.gap() + 0.01 * tolerance;
        let triangles: Vec<_> = part.triangles().iter().map(|own| own.map(|k| part.vertices()[k as usize])).collect();
        assert!(triangles.iter().all(|[a, b, c]| (*b - *a).cross(*c - *a) != DVec3::ZERO), "{name}: no area");

        let [a, b, c, d] = [0, 1, 2, 3].map(|k| self.outline[k.min(self.outline.len() - 1)]);
        let spread = grid([[0.01, 0.99]; 2], 30).map(|(s, t)| a.lerp(b, s).lerp(d.lerp(c, s), t));
        let inner: Vec<_> = spread.filter(|at| self.contains(*at)).map(|at| (at, (self.surface)(at))).collect();
        let borders = self.borders();
        let on_borders = borders.iter().flatten().step_by(23);
        for &point in inner.iter().map(|(_, point)| point).step_by(7).chain(on_borders) {
            let is_near = |&[a, b, c]: &[DVec3; 3]| {
                point.distance(point.clamp(a.min(b).min(c), a.max(b).max(c))) <= allowed
                    && to_triangle(point, [a, b, c]) <= allowed
            };
            assert!(triangles.iter().any(is_near), "{name}: {point} is not within {allowed} of the mesh");
        }
        for _ in 0..150 {
            let [a, b, c] = triangles[random.usize(..triangles.len())];
            let point = [(a + b + c) / 3.0, a.midpoint(b), b.midpoint(c), c.midpoint(a)][random.usize(..4)];
            let mut starts: Vec<_> = inner.iter().map(|(at, own)| (own.distance_squared(point), *at)).collect();
            starts.select_nth_unstable_by(12, |a, b| a.0.total_cmp(&b.0));
            let is_near = starts[..12].iter().any(|start| self.descend(point, start.1) <= allowed)
                || borders
                    .iter()
                    .flat_map(|own| own.windows(2))
                    .any(|pair| to_segment(point, pair[0], pair[1]) <= allowed);
            assert!(is_near, "{name}: {point} is not within {allowed} of the face");
        }
    }
}

/// A rational B-spline surface over the unit square, with u running fastest.
struct Spline {
    degrees: [usize; 2],
    knots: [Vec<f64>; 2],
    points: Vec<DVec4>,
}

const CIRCLE_KNOTS: [f64; 12] = [0.0, 0.0, 0.0, 0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 1.0, 1.0, 1.0];

/// The control points of the unit circle, with their weights.
fn circle() -> impl Iterator<Item = (DVec2, f64)> {
    let corners = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
    corners.into_iter().map(|corner| DVec2::from(corner.map(f64::from))).map(|point| (point, point.length_recip()))
}

fn random_knots(random: &mut Rng, degree: usize, spans: usize) -> Vec<f64> {
    let inner = (1..spans).map(|k| (k as f64 + between(random, -0.3, 0.3)) / spans as f64);
    vec![0.0; degree + 1].into_iter().chain(inner).chain(vec![1.0; degree + 1]).collect()
}

/// De Boor's algorithm.
fn de_boor(degree: usize, knots: &[f64], t: f64, point: impl Fn(usize) -> DVec4) -> DVec4 {
    let span = knots[..knots.len() - degree - 1].partition_point(|knot| *knot <= t).max(degree + 1) - 1;
    let mut points: Vec<_> = (span - degree..=span).map(point).collect();
    for level in 1..=degree {
        for k in (level..=degree).rev() {
            let (low, high) = (knots[span - degree + k], knots[span + 1 + k - level]);
            points[k] = points[k - 1].lerp(points[k], (t - low) / (high - low));
        }
    }
    points[degree]
}

impl Spline {
    /// Degree 1 makes creases.
    fn sheet(random: &mut Rng) -> Self {
        let (degrees, spans) = ([(); 2].map(|()| random.usize(1..=4)), [(); 2].map(|()| random.usize(1..=3)));
        let knots = [0, 1].map(|k| random_knots(random, degrees[k], spans[k]));
        let [m, n] = [0, 1].map(|k| degrees[k] + spans[k]);
        let point = |k: usize| {
            let place = DVec2::new((k % m) as f64 / (m - 1) as f64, (k / m) as f64 / (n - 1) as f64);
            let [x, y, z] = [0.1, 0.1, 0.5].map(|reach| between(random, -reach, reach));
            (4.0 * place + DVec2::new(x, y)).extend(z).extend(between(random, 0.6, 1.6))
        };
        Self { degrees, points: (0..m * n).map(point).collect(), knots }
    }

    /// With a seam, and with none, one or two poles.
    fn lathed(random: &mut Rng) -> Self {
        let (degree, poles, squash) = (random.usize(2..=3), random.usize(..3), between(random, 0.5, 1.0));
        let (count, mut points) = (degree + 2, Vec::new());
        for row in 0..count {
            let is_pole = (row == 0 && poles > 0) || (row + 1 == count && poles > 1);
            let (radius, weight) = (if is_pole { 0.0 } else { between(random, 0.8, 1.8) }, between(random, 0.7, 1.4));
            let ring = circle()
                .map(|(at, own)| (radius * at * DVec2::new(1.0, squash)).extend(row as f64).extend(weight * own));
            points.extend(ring);
        }
        Self { degrees: [2, degree], knots: [CIRCLE_KNOTS.to_vec(), random_knots(random, degree, 2)], points }
    }

    fn point(&self, at: DVec2) -> DVec3 {
        let width = self.knots[0].len() - self.degrees[0] - 1;
        let weighted = |point: DVec4| (point.truncate() * point.w).extend(point.w);
        let row = |j: usize| de_boor(self.degrees[0], &self.knots[0], at.x, |i| weighted(self.points[j * width + i]));
        let sum = de_boor(self.degrees[1], &self.knots[1], at.y, row);
        sum.truncate() / sum.w
    }

    fn obj(&self, truth: &Truth) -> String {
        let list = |values: &[f64]| values.iter().map(|value| format!("{value:?} ")).collect::<String>();
        let numbers = |first: usize, count: usize| (first..first + count).map(|k| format!("{k} ")).collect::<String>();
        let mut text: String = self.points.iter().map(|point| format!("v {}\n", list(&point.to_array()))).collect();
        truth.outline.iter().for_each(|at| writeln!(text, "vp {}1", list(&at.to_array())).unwrap());
        let corners = truth.outline.len();
        let knots: Vec<_> = (0..corners + 3).map(|k| k.clamp(1, corners + 1) as f64 - 1.0).collect();
        writeln!(text, "cstype rat bspline\ndeg 1\ncurv2 {}1\nparm u {}\nend", numbers(1, corners), list(&knots))
            .unwrap();
        let mut trims = format!("trim 0 {corners} 1\n");
        for (k, (centre, radius)) in truth.holes.iter().enumerate() {
            circle().for_each(|(at, weight)| {
                writeln!(text, "vp {}{weight:?}", list(&(centre + radius * at).to_array())).unwrap()
            });
            writeln!(text, "deg 2\ncurv2 {}\nparm u {}\nend", numbers(corners + 9 * k + 1, 9), list(&CIRCLE_KNOTS))
                .unwrap();
            writeln!(trims, "hole 0 1 {}", k + 2).unwrap();
        }
        let ([m, n], [u, v]) = (self.degrees, self.knots.each_ref().map(|knots| list(knots)));
        text + &format!(
            "deg {m} {n}\nsurf 0 1 0 1 {}\nparm u {u}\nparm v {v}\n{trims}end\n",
            numbers(1, self.points.len())
        )
    }
}

/// Two holes that nearly touch each other, and one that nearly touches the side u = 0.
fn close_holes(random: &mut Rng) -> Vec<(DVec2, f64)> {
    let [a, b, c] = [(); 3].map(|()| between(random, 0.04, 0.1));
    let [apart, inside] = [(); 2].map(|()| 10f64.powf(between(random, -5.0, -2.0)));
    let centre = DVec2::new(0.62, 0.5);
    let second = centre + (a + b + apart) * DVec2::from_angle(between(random, 0.0, TAU));
    vec![(centre, a), (second, b), (DVec2::new(c + inside, between(random, 0.3, 0.7)), c)]
}

/// More can be asked for by setting `HODOGRAPH_MESH_SEEDS`. Each seed that fails is reported.
pub fn for_each_seed(count: u64, test: impl Fn(u64, &mut Rng) + std::panic::RefUnwindSafe) {
    let count = std::env::var("HODOGRAPH_MESH_SEEDS").map_or(count, |count| count.parse().unwrap());
    let fails = |&seed: &u64| std::panic::catch_unwind(|| test(seed, &mut Rng::with_seed(seed))).is_err();
    assert_eq!((0..count).filter(fails).collect::<Vec<_>>(), [0u64; 0]);
}

#[test]
fn rational_sheets_with_creases_and_holes_that_nearly_touch() {
    for_each_seed(30, |seed, random| {
        let spline = Spline::sheet(random);
        let truth =
            Truth { surface: &|at| spline.point(at), outline: rectangle([[0.0, 1.0]; 2]), holes: close_holes(random) };
        truth.assert_meshed(&format!("sheet{seed}.obj"), &spline.obj(&truth), random);
    });
}

#[test]
fn slivers() {
    for_each_seed(30, |seed, random| {
        let (spline, width) = (Spline::sheet(random), 10f64.powf(between(random, -3.5, -1.5)));
        let [a, b] = [0.05, 0.95].map(|u| DVec2::new(u, between(random, 0.1, 0.9)));
        let outline = vec![a, b, a.lerp(b, between(random, 0.1, 0.9)) + width * DVec2::Y];
        let truth = Truth { surface: &|at| spline.point(at), outline, holes: Vec::new() };
        truth.assert_meshed(&format!("sliver{seed}.obj"), &spline.obj(&truth), random);
    });
}

#[test]
fn lathed_surfaces_with_seams_poles_and_holes() {
    for_each_seed(30, |seed, random| {
        let (spline, holes) = (Spline::lathed(random), if seed % 3 == 0 { Vec::new() } else { close_holes(random) });
        let truth = Truth { surface: &|at| spline.point(at), outline: rectangle([[0.0, 1.0]; 2]), holes };
        truth.assert_meshed(&format!("lathed{seed}.obj"), &spline.obj(&truth), random);
    });
}

#[test]
fn cylinders_cones_spheres_and_tori_with_seams_or_without() {
    for_each_seed(80, |seed, random| {
        let (motion, radius, slope) = (random_motion(random), between(random, 0.3, 2.0), between(random, 0.1, 2.0));
        let motion = DAffine3 { translation: motion.translation.clamp_length_max(50.0), ..motion };
        let [low, high] = [between(random, -1.3, -0.1), between(random, 0.1, 1.3)];
        let (name, sizes, shape, v): (_, _, Box<dyn Fn(f64, f64) -> DVec3>, _) = match seed % 4 {
            0 => ("CYLINDRICAL_SURFACE", format!("{radius:?}"), Box::new(cone(radius, 0.0)), [low, high]),
            1 => {
                let v = [if random.bool() { -radius / slope } else { 0.0 }, high];
                ("CONICAL_SURFACE", format!("{radius:?},{:?}", slope.atan()), Box::new(cone(radius, slope)), v)
            }
            2 => {
                let v = [low, if random.bool() { FRAC_PI_2 } else { high }];
                ("SPHERICAL_SURFACE", format!("{radius:?}"), Box::new(torus(0.0, radius)), v)
            }
            _ => {
                let minor = radius * 10f64.powf(between(random, -1.5, -0.1));
                (
                    "TOROIDAL_SURFACE",
                    format!("{radius:?},{minor:?}"),
                    Box::new(torus(radius, minor)),
                    [2.0 * low, 2.3 * high],
                )
            }
        };
        let (start, closure) = (between(random, -3.0, 3.0), seed / 4 % 3);
        let u = [start, start + if closure == 0 { between(random, 0.1, 6.0) } else { TAU }];
        let (mut step, surface) = (Step::default(), |u, v| motion.transform_point3(shape(u, v)));
        let rim = |(v, phase, forward): (f64, f64, bool)| {
            let edge = step.edge(|t| surface(phase + TAU * t, v))?;
            Some(step.bound([edge], forward))
        };
        let bounds: Vec<_> = match closure {
            2 => [(v[0], start, true), (v[1], 0.0, false)].into_iter().filter_map(rim).collect(),
            _ => vec![step.rectangle(surface, [u, v], true)],
        };
        let entity = step.placed(name, motion, &sizes);
        let truth = Truth { surface: &|at| surface(at.x, at.y), outline: rectangle([u, v]), holes: Vec::new() };
        truth.assert_meshed(&format!("{name}{seed}.step"), &step.finish_face(&entity, &bounds, true), random);
    });
}
