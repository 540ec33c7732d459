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
    /// With the adapter that drew it, if any did.
    pub(crate) fn picture(&self, scene: &Scene, shot: &Shot, has_sights: bool) -> Result<(Picture, Option<String>)> {
        let count = shot.wanted.size.iter().map(|&side| side as usize).product();
        let mut picture = Picture {
            colors: filled(count, [0; 3])?,
            sights: filled(if has_sights { count } else { 0 }, None)?,
            ..Picture::default()
        };
        #[cfg(feature = "gpu")]
        if let Some(adapter) = self.draw_picture(scene, shot, &mut picture)? {
            return Ok((picture, Some(adapter)));
        }
        self.cast_picture(scene, shot, &mut picture).map(|()| (picture, None))
    }

    fn cast_picture(&self, scene: &Scene, shot: &Shot, picture: &mut Picture) -> Result<()> {
        let (width, mut is_settled) = (shot.wanted.size[0] as usize, true);
        let (rows, light) =
            ((RAYS_AT_ONCE / (width * OVERSAMPLING.pow(2))).max(1), (shot.axes * KEY_LIGHT).normalize());
        // There is a rim of samples round each band, for its lines.
        let across = OVERSAMPLING * width + 2;
        for (band, colors) in picture.colors.chunks_mut(rows * width).enumerate() {
            let place = |k: usize| {
                (DVec2::new((k % across) as f64, (k / across + OVERSAMPLING * band * rows) as f64) - 0.5)
                    / OVERSAMPLING as f64
            };
            let found =
                self.cast(scene, shot, across * (OVERSAMPLING * colors.len() / width + 2), place, &mut is_settled)?;
            let face = |k: usize| found[k].map(|own: Contact| (own.part, own.face, own.instance));
            let lit = |k: usize| {
                let Some(own) = found[k] else { return DVec3::ONE };
                let to_eye = -shot.ray(place(k))[1];
                let seen = if shot.wanted.has_edges
                    && [k - 1, k + 1, k - across, k + across].iter().any(|&other| face(other) != face(k))
                {
                    Seen::Line
                } else if shot.wanted.section.is_some() && own.normal.dot(to_eye) < 0.0 && scene.is_on_solid(&own) {
                    Seen::Cut
                } else {
                    Seen::Face([own.normal, to_eye, light])
                };
                seen.lit(scene.0.color(own.part, own.face))
            };
            self.threads.install(|| {
                colors.par_iter_mut().enumerate().for_each(|(pixel, color)| {
                    let first = (OVERSAMPLING * (pixel / width) + 1) * across + OVERSAMPLING * (pixel % width) + 1;
                    let samples =
                        (0..OVERSAMPLING.pow(2)).map(|k| lit(first + k / OVERSAMPLING * across + k % OVERSAMPLING));
                    *color = (samples.sum::<DVec3>() / OVERSAMPLING.pow(2) as f64).to_array().map(encoded);
                });
            });
            picture.spent += found.len() as u64;
        }
        for (first, sights) in (0..).step_by(RAYS_AT_ONCE).zip(picture.sights.chunks_mut(RAYS_AT_ONCE)) {
            let place = |k: usize| DVec2::new(((first + k) % width) as f64, ((first + k) / width) as f64) + 0.5;
            let found = self.cast(scene, shot, sights.len(), place, &mut is_settled)?;
            for (sight, found) in sights.iter_mut().zip(found) {
                *sight = found.map(|Contact { distance, normal, part, face, instance, .. }| Sight {
                    distance,
                    normal: normal.as_vec3().into(),
                    names: [part, face, instance].map(|own| own as u32),
                });
            }
        }
        picture.fault = (!is_settled).then_some("some of its rays are not settled within the pixel error");
        Ok(())
    }

    /// What is seen at each of `count` places of the picture, on the side of any section that is kept.
    fn cast(
        &self,
        scene: &Scene,
        shot: &Shot,
        count: usize,
        place: impl Fn(usize) -> DVec2,
        is_settled: &mut bool,
    ) -> Result<Vec<Option<Contact>>> {
        // Each ray with the stretch of it that is kept.
        let kept = |k: usize| {
            let [origin, way] = shot.ray(place(k));
            let (height, rise) = shot
                .wanted
                .section
                .map_or((-1.0, 0.0), |[point, normal]| ((origin - point).dot(normal), way.dot(normal)));
            let start = if height > 0.0 { height / (-rise).max(0.0) } else { 0.0 };
            (
                bytemuck::cast::<_, [f64; 6]>([origin + start * way, way]),
                [start, if rise > 0.0 { -height / rise } else { f64::INFINITY }],
            )
        };
        let (rays, stretches): (Vec<_>, Vec<_>) = (0..count).map(kept).unzip();
        let tolerance = (shot.wanted.pixel_error * shot.pixel_at(shot.eye))
            .min(scene.tolerance(None)?)
            .max(scene.finest_tolerance());
        let found = self.on_cpu().answer(scene, &rays, Some(tolerance))?;
        let seen = found.rows.iter().zip(stretches).map(|(row, [start, end])| {
            let own = row
                .contact()
                .map(|own| Contact { distance: start + own.distance, ..*own })
                .filter(|own| own.distance <= end)?;
            *is_settled &= own.error <= tolerance.max(shot.wanted.pixel_error * shot.pixel_at(own.point));
            Some(own)
        });
        Ok(seen.collect())
    }
}

fn filled<T: Clone>(count: usize, value: T) -> Result<Vec<T>> {
    let mut all = Vec::new();
    all.try_reserve_exact(count).map_err(|_| Error::out_of_memory())?;
    all.resize(count, value);
    Ok(all)
}
