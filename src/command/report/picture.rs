//! A small rasteriser, so that the page needs no GPU.

use glam::{DMat3, DVec3, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::mask::Mask;
use crate::Aabb;

pub const SIZE: [usize; 2] = [880, 660];

/// Each pixel is the mean of this many squared.
const OVERSAMPLING: usize = 2;
const WIDTH: usize = SIZE[0] * OVERSAMPLING;
const HEIGHT: usize = SIZE[1] * OVERSAMPLING;

#[derive(Clone, Copy)]
pub struct Vertex {
    pub point: DVec3,
    /// Its s and t.
    pub at: Vec2,
    /// `None` on a curve, and where it is undefined.
    pub normal: Option<DVec3>,
    pub color: Vec3,
}

/// An orthographic view with z upward.
pub struct Picture {
    turn: DMat3,
    /// A point of the model, which may be far from the origin.
    center: DVec3,
    /// What `turn` gives for the middle of the picture, and pixels for each unit of that.
    middle: DVec3,
    zoom: f64,
    /// The height toward the viewer, and the colour.
    pixels: Vec<(f32, Vec3)>,
}

/// A colour in the light from beside the viewer.
fn lit(turn: &DMat3, normal: Option<DVec3>, color: Vec3) -> Vec3 {
    let light = normal.map_or(1.0, |normal| (*turn * normal).dot(DVec3::new(-0.28, -0.42, 0.86)).abs());
    color * (0.5 + 0.5 * light as f32)
}

impl Picture {
    /// Frames `points`.
    pub fn new(toward_viewer: DVec3, points: impl Iterator<Item = DVec3>) -> Self {
        let (back, mut points) = (toward_viewer.normalize(), points.peekable());
        let right = DVec3::Z.cross(back).normalize();
        let (turn, center) =
            (DMat3::from_cols(right, right.cross(back), back).transpose(), points.peek().copied().unwrap_or_default());
        let seen = Aabb::of_points(points.map(|point| turn * (point - center)));
        let zoom = 0.94 * (WIDTH as f64 / seen.size().x).min(HEIGHT as f64 / seen.size().y).min(1e300);
        Self { turn, center, middle: seen.center(), zoom, pixels: vec![(f32::MIN, Vec3::splat(255.0)); WIDTH * HEIGHT] }
    }

    /// Its place in pixels, and its colour lit from beside the viewer.
    fn project(&self, vertex: Vertex) -> (Vec3, Vec3) {
        let place = ((self.turn * (vertex.point - self.center) - self.middle) * self.zoom).as_vec3();
        (place + 0.5 * Vec3::new(WIDTH as f32, HEIGHT as f32, 0.0), lit(&self.turn, vertex.normal, vertex.color))
    }

    /// Sends a ray through each pixel, from so far in front of the middle. `see` gives the normal and colour that it meets.
    pub fn trace(&mut self, distance: f64, see: impl Fn([f64; 6]) -> Option<(DVec3, Vec3)> + Sync) {
        let (turn, corner) = (self.turn, 0.5 * DVec3::new(WIDTH as f64, HEIGHT as f64, 0.0));
        let origin = |x: usize, y: usize| {
            let place = DVec3::new(x as f64 + 0.5, y as f64 + 0.5, 0.0) * OVERSAMPLING as f64 - corner;
            self.center + turn.transpose() * (self.middle + place / self.zoom + DVec3::Z * distance)
        };
        self.pixels.par_chunks_mut(WIDTH * OVERSAMPLING).enumerate().for_each(|(y, rows)| {
            for x in 0..SIZE[0] {
                if let Some((normal, color)) = see(bytemuck::cast([origin(x, y), -turn.row(2)])) {
                    let color = lit(&turn, Some(normal), color);
                    rows.chunks_mut(WIDTH).for_each(|row| row[x * OVERSAMPLING..][..OVERSAMPLING].fill((0.0, color)));
                }
            }
        });
    }

    fn plot(&mut self, x: usize, y: usize, height: f32, color: Vec3) {
        if x < WIDTH && y < HEIGHT && height > self.pixels[y * WIDTH + x].0 {
            self.pixels[y * WIDTH + x] = (height, color);
        }
    }

    pub fn triangle(&mut self, corners: [Vertex; 3], mask: &Mask) {
        let [(a, of_a), (b, of_b), (c, of_c)] = corners.map(|corner| self.project(corner));
        let (low, high, area) = (a.min(b).min(c), a.max(b).max(c), (b - a).xy().perp_dot((c - a).xy()));
        for y in low.y as usize..(high.y as usize + 1).min(HEIGHT) {
            for x in low.x as usize..(high.x as usize + 1).min(WIDTH) {
                let pixel = Vec2::new(x as f32, y as f32) + 0.5;
                let [u, v, w] = [(b, c), (c, a), (a, b)].map(|(p, q)| (p.xy() - pixel).perp_dot(q.xy() - pixel) / area);
                if u >= 0.0
                    && v >= 0.0
                    && w >= 0.0
                    && mask.holds(u * corners[0].at + v * corners[1].at + w * corners[2].at)
                {
                    self.plot(x, y, u * a.z + v * b.z + w * c.z, u * of_a + v * of_b + w * of_c);
                }
            }
        }
    }

    /// `width` is in oversampled pixels. It is drawn a little toward the viewer, to show on a surface.
    pub fn line(&mut self, ends: [Vertex; 2], width: usize, mask: &Mask) {
        let [(a, of_a), (b, of_b)] = ends.map(|end| self.project(end));
        let steps = (a.xy().distance(b.xy()) as usize).min(WIDTH + HEIGHT) + 1;
        let shares = (0..=steps).map(|step| step as f32 / steps as f32);
        for share in shares.filter(|&share| mask.holds(ends[0].at.lerp(ends[1].at, share))) {
            let place = a.lerp(b, share) - 0.5 * (width - 1) as f32;
            for k in 0..width * width {
                self.plot(
                    place.x as usize + k % width,
                    place.y as usize + k / width,
                    place.z + 2.0 + width as f32,
                    of_a.lerp(of_b, share),
                );
            }
        }
    }

    pub fn png(&self) -> crate::Result<Vec<u8>> {
        let pixel = |index: usize| {
            let (x, y) = (index % SIZE[0] * OVERSAMPLING, index / SIZE[0] * OVERSAMPLING);
            let parts =
                (0..OVERSAMPLING.pow(2)).map(|k| self.pixels[(y + k / OVERSAMPLING) * WIDTH + x + k % OVERSAMPLING].1);
            (parts.sum::<Vec3>() / OVERSAMPLING.pow(2) as f32).to_array().map(|channel| channel.round() as u8)
        };
        crate::formats::png(SIZE.map(|side| side as u32), &(0..SIZE[0] * SIZE[1]).map(pixel).collect::<Vec<_>>())
    }
}
