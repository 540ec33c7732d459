//! A picture of a scene: drawn on a device if there is one, and otherwise by rays.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::Engine;
use crate::render::{KEY_LIGHT, Picture, Seen, Shot, Sight, encoded};
use crate::scene::{Contact, Scene};
use crate::{Error, Result};

/// A pixel's colour is that of so many rays each way.
const OVERSAMPLING: usize = 2;

/// About so many rays are cast at a time.
const RAYS_AT_ONCE: usize = 1 << 18;

impl Engine {
    pub(crate) fn picture(&self, scene: &Scene, shot: &Shot, has_sights: bool) -> Result<Picture> {
        let count = shot.wanted.size.iter().map(|&side| side as usize).product();
        let (colors, sights) = (filled(count, [0; 3])?, filled(if has_sights { count } else { 0 }, None)?);
        let mut picture = Picture { colors, sights, ..Picture::default() };
        #[cfg(feature = "gpu")]
        self.draw_picture(scene, shot, &mut picture)?;
        if picture.adapter.is_none() {
            let finest = (shot.wanted.pixel_error * shot.pixel_at(shot.eye)).max(scene.finest_tolerance());
            let tolerance = scene.tolerance(None).map_or(finest, |usual| usual.min(finest));
            let mut caster = Caster { engine: self.on_cpu(), scene, shot, tolerance, is_settled: true };
            (picture.triangles, picture.rays) = (0, caster.colors(&mut picture.colors)?);
            caster.sights(&mut picture.sights)?;
            picture.fault = (!caster.is_settled).then_some("some of its rays are not settled within the pixel error");
        }
        Ok(picture)
    }
}

fn filled<T: Clone>(count: usize, value: T) -> Result<Vec<T>> {
    let mut all = Vec::new();
    all.try_reserve_exact(count).map_err(|_| Error::out_of_memory())?;
    all.resize(count, value);
    Ok(all)
}

struct Caster<'a> {
    engine: Engine,
    scene: &'a Scene,
    shot: &'a Shot,
    tolerance: f64,
    is_settled: bool,
}

impl Caster<'_> {
    /// Gives the number of rays.
    fn colors(&mut self, all: &mut [[u8; 3]]) -> Result<u64> {
        let (shot, width, mut spent) = (self.shot, self.shot.wanted.size[0] as usize, 0);
        let (rows, light) =
            ((RAYS_AT_ONCE / (width * OVERSAMPLING.pow(2))).max(1), (shot.axes * KEY_LIGHT).normalize());
        // There is a rim of samples round each band, for its lines.
        let across = OVERSAMPLING * width + 2;
        for (top, colors) in (0..).step_by(OVERSAMPLING * rows).zip(all.chunks_mut(rows * width)) {
            let place =
                |k: usize| (DVec2::new((k % across) as f64, (top + k / across) as f64) - 0.5) / OVERSAMPLING as f64;
            let rays: Vec<_> =
                (0..across * (OVERSAMPLING * colors.len() / width + 2)).map(|k| shot.ray(place(k))).collect();
            let (hits, cuts) = (self.hits(&rays)?, self.cuts(&rays)?);
            let name = |k: usize| match cuts[k] {
                Some(own) => Some((own.part, own.instance, None)),
                None => hits[k].map(|own| (own.part, own.instance, Some(own.face))),
            };
            let lit = |k: usize| {
                let Some(own) = cuts[k].or(hits[k]) else { return DVec3::ONE };
                let is_line = shot.wanted.has_edges
                    && [k - 1, k + 1, k - across, k + across].iter().any(|&other| name(other) != name(k));
                let seen = match cuts[k] {
                    _ if is_line => Seen::Line,
                    Some(_) => Seen::Cut,
                    None => Seen::Face([own.normal, -rays[k][1], light]),
                };
                seen.lit(self.scene.color(own.part, own.instance, own.face))
            };
            let fill = |(pixel, color): (usize, &mut [u8; 3])| {
                let first = (OVERSAMPLING * (pixel / width) + 1) * across + OVERSAMPLING * (pixel % width) + 1;
                let samples =
                    (0..OVERSAMPLING.pow(2)).map(|k| lit(first + k / OVERSAMPLING * across + k % OVERSAMPLING));
                *color = (samples.sum::<DVec3>() / OVERSAMPLING.pow(2) as f64).to_array().map(encoded);
            };
            self.engine.threads.install(|| colors.par_iter_mut().enumerate().for_each(fill));
            spent += rays.len() as u64;
        }
        Ok(spent)
    }

    fn sights(&mut self, all: &mut [Option<Sight>]) -> Result<()> {
        let (shot, width) = (self.shot, self.shot.wanted.size[0] as usize);
        for (first, sights) in (0..).step_by(RAYS_AT_ONCE).zip(all.chunks_mut(RAYS_AT_ONCE)) {
            let rays = (first..first + sights.len())
                .map(|k| shot.ray(DVec2::new((k % width) as f64, (k / width) as f64) + 0.5));
            for (sight, hit) in sights.iter_mut().zip(self.hits(&rays.collect::<Vec<_>>())?) {
                *sight = hit.map(|Contact { distance, normal, part, face, instance, .. }| Sight {
                    distance,
                    normal: normal.as_vec3().into(),
                    names: [part, face, instance].map(|own| own as u32),
                });
            }
        }
        Ok(())
    }

    /// The lengths along a ray between which it is on the side of any section that is kept. The first may be infinite.
    fn kept(&self, &[origin, way]: &[DVec3; 2]) -> [f64; 2] {
        let Some([point, normal]) = self.shot.cut else { return [0.0, f64::INFINITY] };
        let (height, rise) = ((origin - point).dot(normal), way.dot(normal));
        let start = if height <= 0.0 {
            0.0
        } else if rise < 0.0 {
            height / -rise
        } else {
            f64::INFINITY
        };
        [start, if rise > 0.0 { -height / rise } else { f64::INFINITY }]
    }

    fn hits(&mut self, rays: &[[DVec3; 2]]) -> Result<Vec<Option<Contact>>> {
        let started = |ray: &[DVec3; 2]| bytemuck::cast::<_, [f64; 6]>([ray[0] + self.kept(ray)[0] * ray[1], ray[1]]);
        let found =
            self.engine.answer(self.scene, &rays.iter().map(started).collect::<Vec<_>>(), Some(self.tolerance))?;
        let seen = found.rows.iter().zip(rays).map(|(row, ray)| {
            let [start, end] = self.kept(ray);
            let own = row
                .contact()
                .map(|own| Contact { distance: start + own.distance, ..*own })
                .filter(|own| own.distance <= end)?;
            self.is_settled &=
                own.error <= self.tolerance.max(self.shot.wanted.pixel_error * self.shot.pixel_at(own.point));
            Some(own)
        });
        Ok(seen.collect())
    }

    /// For each ray that comes through the section inside a solid, the nearest point of that solid.
    fn cuts(&self, rays: &[[DVec3; 2]]) -> Result<Vec<Option<Contact>>> {
        let (bounds, mut cuts) = (self.scene.bounds(), vec![None; rays.len()]);
        let entry = |(k, ray): (usize, &[DVec3; 2])| {
            let point = ray[0] + Some(self.kept(ray)[0]).filter(|start| *start > 0.0)? * ray[1];
            bounds.contains(point).then_some((k, point.to_array()))
        };
        let (places, points): (Vec<_>, Vec<_>) = rays.iter().enumerate().filter_map(entry).unzip();
        for (k, row) in places.into_iter().zip(self.engine.answer(self.scene, &points, Some(self.tolerance))?.rows) {
            cuts[k] = row.contact().copied().filter(|own| own.distance < 0.0);
        }
        Ok(cuts)
    }
}
