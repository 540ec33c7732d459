//! One tile: where it is, which way it faces, and its halves.

use std::f64::consts::PI;
use std::sync::OnceLock;

use glam::{DVec2, DVec3};

use super::affine::{Affine, Fit, Hodographs, middle};
use super::polygon::Polygon;
use crate::brep::{Trim, patch_jet};
use crate::geometry::cone::angle_between;
use crate::geometry::{Aabb, Bezier, Cone, Parameter, range_of};
use crate::scene::cell::{Cell, frame_of, localized};
use crate::scene::chart::Chart;
use crate::scene::frame::Frame;
use crate::scene::lump::Lump;

/// A tile whose normals are known to within so many radians needs no closer bound on them.
const FLAT: f64 = 1e-7;

/// A point that is moved onto a face goes this share of the way across it, and so is clear of its edge.
const INSET: f64 = 0.1;

/// Newton's method takes at most so many steps, and ends with one of this share of the tile.
const MOST_STEPS: usize = 5;
const LAST_STEP: f64 = 1e-4;

/// In its lump's coordinates. Its point at σ is near that of its *plate*: `centre` + σ·`steps`.
#[derive(Debug)]
pub(in crate::scene) struct Tile {
    /// Its place among the lump's faces.
    pub face: u32,
    pub net: Bezier,
    pub chart: Chart,
    /// Its z axis is about the outward normal.
    pub frame: Frame,
    pub centre: DVec3,
    pub steps: [DVec3; 2],
    pub polygon: Polygon,
    /// How far it may be from its plate along each axis of the frame: for bending along s, along t, and twisting.
    rests: [DVec3; 3],
    /// How far uneven weights may move σ.
    drift: DVec2,
    /// It holds every normal.
    cone: Cone,
    normals: OnceLock<Normals>,
    spread: OnceLock<f64>,
    halves: [OnceLock<[Option<Box<Tile>>; 2]>; 2],
}

/// W⁴ x_s × x_t, in the tile's frame.
#[derive(Clone, Copy, Debug)]
pub(in crate::scene) struct Normals {
    pub vector: [Affine; 3],
    /// A bound on the length of x_s × x_t.
    pub longest: f64,
}

impl Tile {
    /// `None` if it holds none of the face.
    pub fn new(lump: &Lump, face: u32, net: Bezier, chart: Chart, is_cut: bool, cone: Cone) -> Option<Self> {
        let frame = frame_of(&net);
        let (controls, degrees) = (localized(&net, &frame), net.degrees());
        let fit = Fit::new(degrees, net.is_polynomial(), |i, j| controls[i * (degrees[1] + 1) + j]);
        let steps = fit.slopes.map(|slope| frame.axes * slope.truncate());
        let polygon = if is_cut {
            Polygon::new(lump.face(face), &chart, steps.map(DVec3::length).into())?
        } else {
            Polygon::WHOLE
        };
        // Weights move σ by their covariance with it, which is at most the product of the two deviations.
        let lightest = controls.iter().fold(1.0, |least, own| own.w.min(least));
        let drift = [0, 1].map(|k| {
            let weight = |line: usize, i: usize| {
                controls[if k == 0 { i * (degrees[1] + 1) + line } else { line * (degrees[1] + 1) + i }].w
            };
            let lines = (0..=degrees[1 - k]).filter(|_| !net.is_polynomial());
            let ranges = lines.map(|line| range_of((0..=degrees[k]).map(|i| weight(line, i))));
            let change = ranges.fold(0.0, |most, [low, high]| (high - low).max(most));
            (0.5 * change / lightest / (degrees[k] as f64).sqrt()).min(2.0)
        });
        let (centre, rests) =
            (frame.point_out(fit.value.truncate()), [fit.bends[0], fit.bends[1], fit.twist].map(|own| own.truncate()));
        let (normals, spread, halves) = Default::default();
        Some(Self {
            face,
            net,
            chart,
            frame,
            centre,
            steps,
            polygon,
            rests,
            drift: drift.into(),
            cone,
            normals,
            spread,
            halves,
        })
    }

    /// The same with no halves, so that those which a search makes go when it ends.
    pub fn bare(&self) -> Self {
        let (net, polygon, normals, halves) =
            (self.net.clone(), self.polygon.clone(), self.normals.clone(), Default::default());
        Self { net, polygon, normals, spread: self.spread.clone(), halves, ..*self }
    }

    /// Those across parameter `k` that hold some of the face. They are made when they are first asked for.
    pub fn halves(&self, lump: &Lump, k: usize) -> [Option<&Self>; 2] {
        let make = || {
            // A plane's tile is cut at its notch, which halving would only close in on.
            let is_flat = self.net.degrees() == [1, 1] && self.spread() <= FLAT;
            let share = 0.5 + 0.5 * self.polygon.notch.filter(|_| is_flat).map_or(0.0, |notch| notch[k]);
            let [low, high] = self.net.split_at([Parameter::S, Parameter::T][k], share);
            let (end, start) = (DVec2::ONE - DVec2::AXES[k] * (1.0 - share), DVec2::AXES[k] * share);
            let [first, second] = [[DVec2::ZERO, end], [start, DVec2::ONE]].map(|window| self.chart.part(window));
            [(low, first), (high, second)].map(|(net, chart)| {
                Self::new(lump, self.face, net, chart, self.polygon.is_cut(), self.cone).map(Box::new)
            })
        };
        self.halves[k].get_or_init(make).each_ref().map(Option::as_deref)
    }

    #[inline]
    pub fn normal(&self) -> DVec3 {
        self.frame.axes.z_axis
    }

    /// Half its plate's length along each parameter.
    pub fn lengths(&self) -> DVec2 {
        self.steps.map(DVec3::length).into()
    }

    /// How the plate rises along `way`, for each σ.
    #[inline]
    pub fn slope(&self, way: DVec3) -> DVec2 {
        DVec2::new(self.steps[0].dot(way), self.steps[1].dot(way))
    }

    #[inline]
    pub fn on_plate(&self, sigma: DVec2) -> DVec3 {
        self.centre + self.steps[0] * sigma.x + self.steps[1] * sigma.y
    }

    /// How far it may be from its plate along `way`, by the parameter whose halving would lessen that.
    #[inline]
    pub fn slack(&self, way: DVec3) -> DVec2 {
        let (sizes, [of_s, of_t, twist]) = (self.frame.vector_in(way).abs(), &self.rests);
        DVec2::new(of_s.dot(sizes), of_t.dot(sizes))
            + self.slope(way).abs() * self.drift
            + twist.dot(sizes) * self.longer()
    }

    /// About how far its polygon may be from the face, by the same.
    pub fn hollowness(&self) -> DVec2 {
        self.polygon.hollow * self.longer()
    }

    /// 1 for the parameter along which it is longer, and 0 for the other.
    #[inline]
    fn longer(&self) -> DVec2 {
        if self.steps[0].length_squared() >= self.steps[1].length_squared() { DVec2::X } else { DVec2::Y }
    }

    /// A bound on `way`·x over its share of the face.
    #[inline]
    pub fn support(&self, way: DVec3) -> f64 {
        let of_net = self
            .net
            .points()
            .fold(f64::NEG_INFINITY, |most, point| if point.dot(way) > most { point.dot(way) } else { most });
        let of_plate =
            || self.centre.dot(way) + self.polygon.highest(self.slope(way)).0 + self.slack(way).element_sum();
        if self.polygon.is_cut() { of_net.min(of_plate()) } else { of_net }
    }

    /// A box that holds its share, in the coordinates outside `frame`.
    pub fn bounds(&self, frame: &Frame) -> Aabb {
        let [low, high] =
            [-1.0, 1.0].map(|way| way * DVec3::from([0, 1, 2].map(|k| self.support(way * frame.axes.row(k)))));
        Aabb::new(low + frame.origin, high + frame.origin)
    }

    /// The point at σ, and x_s × x_t there.
    pub fn point(&self, sigma: DVec2) -> (DVec3, DVec3) {
        let jet = patch_jet(&self.net, 0.5 + 0.5 * sigma);
        (jet.point, jet.du.cross(jet.dv))
    }

    /// Whether that point is on the face for certain.
    pub fn has(&self, lump: &Lump, sigma: DVec2) -> bool {
        !self.polygon.is_cut()
            || lump.face(self.face).side([self.chart.parameters(0.5 + 0.5 * sigma); 2]) == Trim::Inside
    }

    /// That σ if its point is on the face for certain, and otherwise one near it whose point is, however thin the face.
    pub fn onto_face(&self, lump: &Lump, sigma: DVec2) -> Option<DVec2> {
        if self.has(lump, sigma) {
            return Some(sigma);
        }
        let (at, window) = (self.chart.parameters(0.5 + 0.5 * sigma), self.chart.window([DVec2::ZERO, DVec2::ONE]));
        Some(2.0 * self.chart.share(lump.face(self.face).region.as_ref()?.inside_near(at, window, INSET)?) - 1.0)
    }

    /// The σ from which a point is seen `along` a direction, or else along the normal, if Newton's method finds one.
    pub fn under(&self, point: DVec3, along: Option<DVec3>) -> Option<DVec2> {
        let mut share = DVec2::splat(0.5);
        for _ in 0..MOST_STEPS {
            let jet = patch_jet(&self.net, share);
            let (way, offset) = (along.unwrap_or(jet.du.cross(jet.dv)), point - jet.point);
            let step = DVec2::new(offset.cross(jet.dv).dot(way), jet.du.cross(offset).dot(way))
                / jet.du.cross(jet.dv).dot(way);
            let before = share;
            share = (share + step).max(DVec2::ZERO).min(DVec2::ONE);
            if share.abs_diff_eq(before, LAST_STEP) {
                break;
            }
        }
        Some(2.0 * share - 1.0).filter(|sigma| sigma.abs().max_element() < 1.0)
    }

    /// Its controls in its frame, premultiplied.
    pub fn cell(&self) -> Cell {
        Cell::unbounded(&self.net, &self.frame)
    }

    pub fn normals(&self) -> &Normals {
        self.normals.get_or_init(|| {
            let cell = self.cell();
            let hodographs = Hodographs::new(&cell.controls, cell.degrees);
            Normals::new(hodographs.tangents_and_normal()[2], &cell)
        })
    }

    /// The cone that it was given.
    pub fn cone(&self) -> Cone {
        self.cone
    }

    /// A bound on the angle between [`normal`](Self::normal) and any true one.
    pub fn spread(&self) -> f64 {
        *self.spread.get_or_init(|| {
            let given = self.cone.half_angle() + angle_between(self.cone.axis(), self.normal());
            if given <= FLAT {
                return given;
            }
            let [x, y, z] = self.normals().vector;
            given.min(if z.least() > 0.0 { x.most().hypot(y.most()).atan2(z.least()) } else { PI })
        })
    }
}

impl Normals {
    pub fn new(vector: [Affine; 3], cell: &Cell) -> Self {
        let lightest = cell.controls.iter().fold(1.0, |least, own| own.w.min(least));
        Self { vector, longest: DVec3::from(vector.map(Affine::most)).length() / lightest.powi(4) }
    }

    /// The unit normal in about the middle, if there is one.
    pub fn middle(&self) -> Option<DVec3> {
        middle(self.vector).try_normalize()
    }
}
