//! Solids of revolution, whose distances are those from their profiles, and the engines that are asked about them.

use std::cell::RefCell;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, TAU};
use std::sync::LazyLock;

use fastrand::Rng;
use hodograph::bytemuck::CheckedBitPattern;
use hodograph::formats::{ReadOptions, read, read_bytes};
use hodograph::glam::{DAffine3, DVec2, DVec3, dvec2};
use hodograph::jobs::{Input, Job, Table};
use hodograph::model::{Model, ModelBuilder, TrimmedSurface};
use hodograph::scene::Scene;
use hodograph::{Backend, Engine, Knots, NurbsSurface};

/// Without an adapter the GPU tests fail, unless the user has opted out by name.
pub fn gpu_is_wanted() -> bool {
    cfg!(feature = "gpu") && std::env::var_os("HODOGRAPH_SKIP_GPU_TESTS").is_none()
}

/// The fast backends, each with how many queries in a row it takes, and the reference, which takes one in many.
pub fn engines() -> impl Iterator<Item = (&'static Engine, usize)> {
    static ENGINES: LazyLock<Vec<Engine>> = LazyLock::new(|| {
        let backends = [Backend::Cpu, Backend::Reference].into_iter().chain(gpu_is_wanted().then_some(Backend::Gpu));
        backends.map(|backend| Engine::new(backend).expect("run tests/run, or set HODOGRAPH_SKIP_GPU_TESTS")).collect()
    });
    ENGINES.iter().map(|engine| (engine, if engine.backend() == Backend::Reference { 97 } else { 1 }))
}

pub fn vector(rng: &mut Rng) -> DVec3 {
    DVec3::from([(); 3].map(|()| 2.0 * rng.f64() - 1.0))
}

/// A part of a profile, in the plane of the radius and the height.
#[derive(Clone, Copy)]
pub enum Stroke {
    Line([DVec2; 2]),
    /// The centre, the radius, and the quarter turns at which it starts and ends.
    Arc(DVec2, f64, [i32; 2]),
}

impl Stroke {
    pub fn point(self, share: f64) -> DVec2 {
        match self {
            Self::Line([a, b]) => a.lerp(b, share),
            Self::Arc(centre, radius, [from, to]) => {
                centre + radius * DVec2::from_angle(FRAC_PI_2 * (f64::from(from) + share * f64::from(to - from)))
            }
        }
    }

    fn distance(self, at: DVec2) -> f64 {
        let share = match self {
            Self::Line([a, b]) => (at - a).dot(b - a) / a.distance_squared(b),
            Self::Arc(centre, _, [from, to]) => {
                ((at - centre).to_angle() / FRAC_PI_2 - f64::from(from)).rem_euclid(4.0) / f64::from(to - from)
            }
        };
        [0.0, share.clamp(0.0, 1.0), 1.0]
            .map(|share| self.point(share).distance(at))
            .into_iter()
            .fold(f64::MAX, f64::min)
    }

    /// The spline that it sweeps round the axis.
    pub fn turned(self) -> NurbsSurface {
        let ((around, circle), (along, profile)) = (Self::Arc(DVec2::ZERO, 1.0, [0, 4]).spline(), self.spline());
        let net = || circle.iter().flat_map(|turn| profile.iter().map(move |own| (turn, own)));
        let points = net().map(|(turn, own)| (turn.0 * own.0.x).extend(own.0.y));
        NurbsSurface::from_cartesian([around, along], points, net().map(|(turn, own)| turn.1 * own.1)).unwrap()
    }

    /// Its knots, and its control points with their weights.
    fn spline(self) -> (Knots, Vec<(DVec2, f64)>) {
        let Self::Arc(centre, _, [from, to]) = self else {
            return (
                Knots::new(1, [0.0, 0.0, 1.0, 1.0]).unwrap(),
                vec![(self.point(0.0), 1.0), (self.point(1.0), 1.0)],
            );
        };
        let count = 2 * (to - from);
        let control = |k: i32| {
            let weight = if k % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 };
            (centre + (self.point(f64::from(k) / f64::from(count)) - centre) / weight, weight)
        };
        (
            Knots::new(2, (-1..count + 3).map(|k| f64::from(k.clamp(0, count) / 2))).unwrap(),
            (0..=count).map(control).collect(),
        )
    }
}

/// A closed profile, anticlockwise, but for any part on the axis; and whether a point of its plane is within it.
pub struct Solid(pub Vec<Stroke>, pub fn(DVec2) -> bool);

pub fn ball() -> Solid {
    Solid(vec![Stroke::Arc(DVec2::ZERO, 2.0, [-1, 1])], |at| at.length() < 2.0)
}

pub fn ring() -> Solid {
    Solid(vec![Stroke::Arc(dvec2(2.0, 0.0), 0.5, [0, 4])], |at| at.distance(dvec2(2.0, 0.0)) < 0.5)
}

/// A disc, a fillet, a cylinder, a ledge with a concave edge, another cylinder and a cone.
pub fn top() -> Solid {
    let corners = [(2.0, -1.5), (2.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 2.5)].map(DVec2::from);
    let foot = [Stroke::Line([dvec2(0.0, -2.0), dvec2(1.5, -2.0)]), Stroke::Arc(dvec2(1.5, -1.5), 0.5, [-1, 0])];
    Solid(foot.into_iter().chain(corners.windows(2).map(|ends| Stroke::Line([ends[0], ends[1]]))).collect(), |at| {
        match at.y {
            ..0.0 => (at - dvec2(1.5, -1.5)).max(dvec2(0.0, f64::MIN)).min(dvec2(f64::MAX, 0.0)).length() < 0.5,
            _ => at.x < 1.0 && at.y < 2.5 - 1.5 * at.x,
        }
    })
}

/// A ball with a cavity.
pub fn shell() -> Solid {
    Solid([2.0, 1.5].map(|radius| Stroke::Arc(DVec2::ZERO, radius, [-1, 1])).into(), |at| {
        (1.5..2.0).contains(&at.length())
    })
}

/// That of a polygon of radii and heights, which is closed unless it starts and ends on the axis. It has no distances.
pub fn turned(corners: &[(f64, f64)]) -> Solid {
    let ends = corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| a.0 > 0.0 || b.0 > 0.0);
    Solid(ends.map(|(&a, &b)| Stroke::Line([a.into(), b.into()])).collect(), |_| unimplemented!())
}

/// The rows of a job on some models, and its summary.
pub fn run<J: Job>(job: &J, engine: &Engine, models: &[&Model]) -> (Table, J::Summary) {
    let done = job.run(engine, &models.iter().fold(Input::new(), |input, &model| input.model(model.clone()))).unwrap();
    assert!(done.tally.is_complete(), "{:?}", done.tally.notices);
    (done.rows, done.summary)
}

pub fn values<T: CheckedBitPattern + 'static>(rows: &Table, name: &str) -> Vec<T> {
    rows.column(name).unwrap().values().unwrap()
}

pub fn cpu() -> &'static Engine {
    engines().next().unwrap().0
}

/// The example's cup, with closed forms and with splines.
pub fn cups() -> [Model; 2] {
    let options = ReadOptions::default().faces(true).colors(true);
    ["examples/models/cup.step", "tests/queries/cup_in_splines.step"]
        .map(|path| read(format!("{}/{path}", env!("CARGO_MANIFEST_DIR")), &options).unwrap())
}

impl Solid {
    /// With closed forms and with splines, where it stands.
    pub fn models(&self) -> [Model; 2] {
        [self.of_quadrics(), self.of_splines(&[DAffine3::IDENTITY])]
    }

    pub fn distance(&self, point: DVec3) -> f64 {
        let at = dvec2(point.truncate().length(), point.z);
        self.0.iter().map(|stroke| stroke.distance(at)).fold(f64::MAX, f64::min) * if self.1(at) { -1.0 } else { 1.0 }
    }

    /// A point of a face, which is on an edge, a seam or a pole one time in two.
    pub fn point(&self, rng: &mut Rng) -> DVec3 {
        let mut share = || [0.0, 1.0, 0.25, rng.f64(), rng.f64(), rng.f64(), rng.f64(), rng.f64()][rng.usize(0..8)];
        let (along, around) = (share(), share());
        let at = self.0[rng.usize(0..self.0.len())].point(along);
        (DVec2::from_angle(TAU * around) * at.x).extend(at.y)
    }

    /// With splines for faces, at each of `placements`.
    pub fn of_splines(&self, placements: &[DAffine3]) -> Model {
        let face = |stroke: &Stroke| TrimmedSurface::new(stroke.turned());
        let mut builder = ModelBuilder::new("solids");
        let (part, all) = (builder.add("solid", self.0.iter().map(face)).unwrap(), builder.add("all", []).unwrap());
        placements.iter().for_each(|&placement| builder.place(all, part, "", placement).unwrap());
        builder.build().unwrap()
    }

    /// As a STEP solid of planes, cylinders, cones, spheres and tori, with circles for edges and no seams.
    pub fn of_quadrics(&self) -> Model {
        let data = RefCell::new(Vec::new());
        // An entity that is asked for twice is written once, so neighbours share their edges.
        let add = |entity: String| {
            let mut all = data.borrow_mut();
            let place = all.iter().position(|own| *own == entity).unwrap_or(all.len());
            if place == all.len() {
                all.push(entity);
            }
            format!("#{}", place + 1)
        };
        let point = |at: DVec2| add(format!("CARTESIAN_POINT('',({:.9},0.,{:.9}))", at.x.abs(), at.y + 0.0));
        let vertex = |at: DVec2| add(format!("VERTEX_POINT('',{})", point(at)));
        let placed = |name: &str, height: f64, way: f64, sizes: String| {
            let [z, x] = [format!("0.,0.,{way:?}"), "1.,0.,0.".into()].map(|own| add(format!("DIRECTION('',({own}))")));
            let frame = add(format!("AXIS2_PLACEMENT_3D('',{},{z},{x})", point(DVec2::Y * height)));
            add(format!("{name}('',{frame}{sizes})"))
        };
        let flag = |value: bool| if value { ".T." } else { ".F." };
        let face = |stroke: &Stroke| {
            let [a, b] = [0.0, 1.0].map(|share| (stroke.point(share) * 1e9).round() / 1e9);
            let (surface, is_outward) = match *stroke {
                Stroke::Line(_) if a.y == b.y => (placed("PLANE", a.y, 1.0, String::new()), b.x < a.x),
                Stroke::Line(_) if a.x == b.x => {
                    (placed("CYLINDRICAL_SURFACE", 0.0, 1.0, format!(",{:?}", a.x)), b.y > a.y)
                }
                Stroke::Line(_) => {
                    let (step, way) = ((b - a).abs(), (b - a).element_product().signum());
                    (placed("CONICAL_SURFACE", a.y, way, format!(",{:?},{:?}", a.x, step.x.atan2(step.y))), b.y > a.y)
                }
                Stroke::Arc(DVec2 { x: 0.0, y }, radius, _) => {
                    (placed("SPHERICAL_SURFACE", y, 1.0, format!(",{radius:?}")), true)
                }
                Stroke::Arc(DVec2 { x, y }, radius, _) => {
                    (placed("TOROIDAL_SURFACE", y, 1.0, format!(",{x:?},{radius:?}")), true)
                }
            };
            let rim = |(end, is_forward): (DVec2, bool)| {
                let (circle, start) = (placed("CIRCLE", end.y, 1.0, format!(",{:?}", end.x)), vertex(end));
                let edge = add(format!("EDGE_CURVE('',{start},{start},{circle},.T.)"));
                add(format!("EDGE_LOOP('',({}))", add(format!("ORIENTED_EDGE('',*,*,{edge},{})", flag(is_forward)))))
            };
            let mut loops: Vec<_> =
                [(a, true), (b, false)].into_iter().filter(|(end, _)| end.x > 0.0 && a != b).map(rim).collect();
            loops.extend(loops.is_empty().then(|| add(format!("VERTEX_LOOP('',{})", vertex(a)))));
            let bounds: Vec<_> = loops.iter().map(|own| add(format!("FACE_BOUND('',{own},.T.)"))).collect();
            add(format!("ADVANCED_FACE('',({}),{surface},{})", bounds.join(","), flag(is_outward)))
        };
        let strokes = self.0.chunk_by(|a, b| a.point(1.0).distance(b.point(0.0)) < 1e-9);
        let shells: Vec<_> = strokes
            .map(|own| add(format!("CLOSED_SHELL('',({}))", own.iter().map(face).collect::<Vec<_>>().join(","))))
            .collect();
        let solid = add(match &shells[..] {
            [outer, void] => {
                format!("BREP_WITH_VOIDS('',{outer},({}))", add(format!("ORIENTED_CLOSED_SHELL('',*,{void},.F.)")))
            }
            _ => format!("MANIFOLD_SOLID_BREP('',{})", shells[0]),
        });
        let units = [
            "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))",
            "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))",
        ];
        let units = units.map(|unit| add(unit.into())).join(",");
        let context = add(format!("(GLOBAL_UNIT_ASSIGNED_CONTEXT(({units}))REPRESENTATION_CONTEXT('',''))"));
        add(format!("SHAPE_REPRESENTATION('',({solid}),{context})"));
        let data: String =
            data.take().iter().zip(1..).map(|(entity, number)| format!("#{number}={entity};\n")).collect();
        let text = format!("ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n");
        read_bytes("solid.step", text.as_bytes(), &ReadOptions::default().faces(true)).unwrap().complete().unwrap()
    }

    /// Both, each with the map to its coordinates. The splines are turned, mirrored and far from the origin.
    pub fn scenes(&self) -> [(Scene, DAffine3); 2] {
        let turn = DAffine3::from_axis_angle(DVec3::new(2.0, -1.0, 2.0) / 3.0, 1.0)
            * DAffine3::from_scale(DVec3::new(1.0, -1.0, 1.0));
        let map = DAffine3::from_translation(DVec3::new(900.0, -40.0, 7.0)) * turn;
        [(self.of_quadrics(), DAffine3::IDENTITY), (self.of_splines(&[map]), map)].map(|(model, map)| {
            assert_eq!(model.parts()[0].body().unwrap().solids().len(), 1);
            (Scene::new(&model).unwrap(), map)
        })
    }
}
