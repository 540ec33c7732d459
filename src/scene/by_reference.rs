//! Distances and rays by halving placed Bézier nets, with no tree, closed form or Newton's method: the plain reference.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::answer::{Answer, Contact};
use super::ask::spread;
use super::prepared::Prepared;
use crate::bernstein::search::{Frontier, Open, Order, Problem, Step};
use crate::brep::{Face, Path, Trim};
use crate::geometry::{Aabb, Bezier, Parameter, stretch};

/// A part of this share of the tolerance stands for a point, and a distance is bounded as closely.
const SPECK: f64 = 0.25;

/// A ray tells a point's side only if it meets a face at a cosine over this, and so many specks from any edge.
const STEEP: f64 = 0.2;
const CLEAR_OF_EDGES: f64 = 16.0;

/// Its specks are of this share of the diagonal, so that it tells the two sides of a thin wall apart.
const FINE_SPECK: f64 = 1e-9;
const MOST_TRIES: usize = 32;

/// The most parts of one net that are looked at.
const MOST_WORK: usize = 1 << 20;

/// A piece or a segment at one placement, in the scene's lengths.
struct Root<'a> {
    whole: Part,
    face: &'a Face,
    /// For a segment, its path and its gap. Its corners are then positions on that path.
    edge: Option<(&'a Path, f64)>,
    placement: &'a DAffine3,
    /// All but the place of what is found on it.
    contact: Contact,
}

#[derive(Clone)]
struct Part {
    net: Bezier,
    corners: [DVec2; 2],
    is_cut: bool,
}

impl Root<'_> {
    fn halves(&self, part: &Part) -> Step<Part> {
        let ([m, n], point) = (part.net.degrees(), |i: usize, j: usize| part.net.control(i, j).truncate());
        let row = |j: usize| (0..m).map(|i| point(i, j).distance(point(i + 1, j))).sum::<f64>();
        let column = |i: usize| (0..n).map(|j| point(i, j).distance(point(i, j + 1))).sum::<f64>();
        let k = usize::from((0..=m).map(column).fold(0.0, f64::max) > (0..=n).map(row).fold(0.0, f64::max));
        let nets = part.net.split_at([Parameter::S, Parameter::T][k], 0.5).into_iter();
        let mut kept = nets.zip(super::chart::halves(part.corners, k)).filter_map(|(net, corners)| {
            let side = || {
                let [a, b] = corners.map(|corner| self.parameters(corner));
                self.face.side([a.min(b), a.max(b)])
            };
            let trim = if part.is_cut { side() } else { Trim::Inside };
            (trim != Trim::Outside).then_some(Part { net, corners, is_cut: trim == Trim::Cut })
        });
        match (kept.next(), kept.next()) {
            (Some(a), Some(b)) => Step::Split([a, b]),
            (only, _) => only.map_or(Step::Leaf, Step::Replace),
        }
    }

    /// The face's parameters at a part's corner, or in the `middle` of them.
    fn parameters(&self, middle: DVec2) -> DVec2 {
        match self.edge {
            Some((path, _)) => self.face.parameters_of(path.point(middle.x)).into(),
            None => self.face.surface.parameters_of(middle, false),
        }
    }

    fn contact(&self, middle: DVec2) -> Contact {
        let at = self.parameters(middle);
        let normal = self.placement.matrix3.inverse().transpose() * self.face.normal(at.x, at.y).unwrap_or_default();
        Contact { normal: normal.normalize_or(DVec3::Z), ..self.contact }
    }
}

/// The nearest or the first point so far: its distance, itself, its root, and the middle of its part's corners.
type Best<'a> = Option<(f64, DVec3, &'a Root<'a>, DVec2)>;

enum Goal {
    Point(DVec3),
    /// The ray is the z axis after the origin is taken away and the matrix applied. Edges are wider by the last.
    Ray(DVec3, DMat3, f64),
}

/// Its bounds are distances, negated.
struct Search<'a> {
    goal: Goal,
    speck: f64,
    root: &'a Root<'a>,
    best: Best<'a>,
    lowest: f64,
    work: usize,
}

impl Search<'_> {
    fn least(&self, root: &Root<'_>, net: &Bezier) -> Option<f64> {
        match self.goal {
            Goal::Point(target) => {
                let toward = (net.points().sum::<DVec3>() / net.points().len() as f64 - target).normalize_or_zero();
                Some(net.points().map(|point| toward.dot(point - target)).fold(f64::INFINITY, f64::min).max(0.0))
            }
            Goal::Ray(origin, turn, wider) => {
                let margin = root.edge.map_or(0.0, |(_, gap)| gap + wider) + 1e-3 * self.speck;
                let seen = Aabb::of_points(net.points().map(|point| turn * (point - origin))).widened(margin);
                seen.overlaps(&Aabb::new(DVec3::ZERO, DVec3::Z * f64::MAX)).then(|| seen.min().z.max(0.0))
            }
        }
    }
}

impl Problem for Search<'_> {
    type Cell = Part;
    const ORDER: Order = Order::BestFirst;

    fn bound(&mut self, part: &mut Part) -> Option<f64> {
        self.least(self.root, &part.net).map(|least| -least)
    }

    fn test(&mut self, Open { cell: part, bound, .. }: Open<Part>, _: usize) -> Step<Part> {
        let (root, best) = (self.root, self.best.map_or(f64::INFINITY, |best| best.0));
        self.work += 1;
        if -bound >= best - self.speck || self.work > MOST_WORK {
            self.lowest = self.lowest.min(-bound);
            return Step::Stop;
        }
        let (point, at, is_speck) = (
            part.net.evaluate(0.5, 0.5),
            part.corners[0].midpoint(part.corners[1]),
            part.net.bounding_box().diagonal() <= self.speck,
        );
        let distance = match self.goal {
            Goal::Point(target) => Some(point.distance(target))
                .filter(|_| is_speck || !part.is_cut || root.face.side([root.parameters(at); 2]) == Trim::Inside),
            Goal::Ray(origin, turn, _) => is_speck.then(|| (turn * (point - origin)).z.max(0.0)),
        };
        if let Some(distance) = distance.filter(|&distance| distance < best) {
            self.best = Some((distance, point, root, at));
        }
        if is_speck {
            self.lowest = self.lowest.min(-bound);
            return if let Goal::Ray(..) = self.goal { Step::Stop } else { Step::Leaf };
        }
        root.halves(&part)
    }
}

/// The nets of a scene: those of each instance, and whether that is a solid.
pub(crate) struct Reference<'a> {
    scene: &'a Prepared,
    instances: Vec<(Vec<Root<'a>>, bool)>,
}

impl<'a> Reference<'a> {
    pub fn new(scene: &'a Prepared) -> Self {
        let of_instance = |(number, own): (usize, &super::prepared::Instance)| {
            let (lump, instance, mut roots) = (scene.lump_of(number), own.placement as usize, Vec::new());
            let placement = &scene.parts[lump.part].as_ref().expect("a lump's part has faces").1[instance];
            let placed = |degrees: [usize; 2], controls: &[glam::DVec4]| {
                let point = |control: &glam::DVec4| {
                    (placement.transform_point3(control.truncate()) - scene.centre) * scene.scale
                };
                Bezier::from_valid(degrees, controls.iter().map(|control| point(control).extend(control.w)).collect())
            };
            for (index, face) in lump.faces.iter().map(|own| (own.index, &lump.body.faces[own.index])) {
                let (point, normal) = Default::default();
                let contact =
                    Contact { distance: 0.0, error: 0.0, point, normal, part: lump.part, face: index, instance };
                for (index, piece) in face.pieces().iter().enumerate() {
                    let net = placed(piece.bezier().degrees(), piece.bezier().controls());
                    let whole = Part { net, corners: face.corners(index), is_cut: face.region.is_some() };
                    roots.push(Root { whole, face, edge: None, placement, contact });
                }
                let paths =
                    face.coedges().filter(|_| face.fault.is_none()).map(|coedge| &lump.body.edges[coedge.edge].path);
                for path in paths.chain(lump.body.given_curves[index].iter().map(|path| &**path)) {
                    let edge = Some((path, face.gap * stretch(&placement.matrix3) * scene.scale));
                    for (segment, start) in path.0.iter().zip(0u32..) {
                        let (net, corners) = (
                            placed([segment.degree(), 0], &segment.controls),
                            [start, start + 1].map(|end| DVec2::X * f64::from(end)),
                        );
                        roots.push(Root {
                            whole: Part { net, corners, is_cut: false },
                            face,
                            edge,
                            placement,
                            contact,
                        });
                    }
                }
            }
            (roots, lump.is_solid())
        };
        Self { scene, instances: scene.instances.iter().enumerate().map(of_instance).collect() }
    }

    /// The best on any of `roots`, and a distance that none comes within.
    fn search(roots: impl Iterator<Item = &'a Root<'a>> + Clone, goal: Goal, speck: f64) -> (Best<'a>, f64) {
        let Some(root) = roots.clone().next() else { return (None, f64::INFINITY) };
        let mut search = Search { goal, speck, root, best: None, lowest: f64::INFINITY, work: 0 };
        let mut order: Vec<_> = roots.filter_map(|root| Some((search.least(root, &root.whole.net)?, root))).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (least, root) in order {
            if search.best.is_none_or(|best| least < best.0) {
                (search.root, search.work) = (root, 0);
                Frontier::new().search(&mut search, root.whole.clone());
            }
        }
        (search.best, search.lowest)
    }

    fn along(origin: DVec3, direction: DVec3, wider: f64) -> Goal {
        let (x, y) = direction.any_orthonormal_pair();
        Goal::Ray(origin, DMat3::from_cols(x, y, direction).transpose(), wider)
    }

    fn answer(&self, (_, point, root, at): (f64, DVec3, &Root<'_>, DVec2), distance: f64, error: f64) -> Answer {
        let (scale, error) = (self.scene.scale, error + self.scene.noise(point) + self.scene.approximation);
        Answer::Found(Contact {
            distance: distance / scale,
            error: error / scale,
            point: self.scene.point_out(point),
            ..root.contact(at)
        })
    }

    pub fn distance(&'a self, point: [f64; 3], tolerance: f64) -> Answer {
        let Some(target) = self.scene.point_in(point.into()) else { return Answer::Invalid };
        let (roots, speck) = (self.instances.iter().flat_map(|(roots, _)| roots), SPECK * tolerance * self.scene.scale);
        let (Some(best @ (distance, ..)), lowest) = Self::search(roots, Goal::Point(target), speck) else {
            return Answer::Invalid;
        };
        // A point is inside a solid if a ray from it first meets the back of a face.
        let encloses = |roots: &'a Vec<Root<'a>>| {
            (0..MOST_TRIES).map(spread).filter(|_| distance > speck).find_map(|direction| {
                let (first, _) = Self::search(roots.iter(), Self::along(target, direction, 0.0), FINE_SPECK);
                let Some((depth, _, root, at)) = first else { return Some(false) };
                let edges = roots.iter().filter(|root| root.edge.is_some());
                let (edge, _) = Self::search(
                    edges,
                    Self::along(target, direction, CLEAR_OF_EDGES * speck.min(distance / 64.0)),
                    speck,
                );
                let cosine = root.contact(at).normal.dot(direction);
                (edge.is_none_or(|edge| edge.0 > 2.0 * depth) && cosine.abs() > STEEP).then_some(cosine > 0.0)
            })
        };
        let sides: Vec<_> =
            self.instances.iter().filter(|(_, is_solid)| *is_solid).map(|(roots, _)| encloses(roots)).collect();
        let is_inside = sides.contains(&Some(true));
        let doubt = if !is_inside && sides.contains(&None) { 2.0 * distance } else { 0.0 };
        let error = (distance - lowest).max(speck) + doubt + self.scene.noise(target);
        self.answer(best, if is_inside { -distance } else { distance }, error)
    }

    pub fn first_hit(&'a self, ray: [f64; 6], tolerance: f64) -> Answer {
        let Some(aimed) = self.scene.aim(ray) else { return Answer::Invalid };
        let (roots, speck) = (self.instances.iter().flat_map(|(roots, _)| roots), SPECK * tolerance * self.scene.scale);
        let (Some((depth, _, root, at)), _) =
            Self::search(roots, Self::along(aimed.start, aimed.direction, 0.0), speck)
        else {
            return aimed.miss(tolerance * self.scene.scale);
        };
        self.answer(
            (depth, aimed.start + depth * aimed.direction, root, at),
            aimed.skipped + depth,
            2.0 * speck + aimed.moved,
        )
    }
}
