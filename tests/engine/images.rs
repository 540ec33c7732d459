//! Pictures with and without culling, drawn by the example's renderer with back-face culling on.

#[path = "../../examples/render/drawing.rs"]
mod drawing;

use fastrand::Rng;
use hodograph::Piece;
use hodograph::glam::{Mat4, Vec2, Vec3, vec2};
use hodograph::render::Visible;

use crate::common::cpu;
use crate::culling::{camera, refined_skittle};
use crate::encoding::Caller;
use crate::shapes;

const SIZE: u32 = 128;

/// The grid of a patch that was culled, when it is drawn after all.
const STEPS: u32 = 2;

/// Whether a triangle of the patch winds as a front face and lies over the pixel.
fn has_front_triangle_at(piece: &Piece, clip: Mat4, pixel: Vec2) -> bool {
    let patch = piece.bezier().to_patch().unwrap();
    let vertex = |i: u32, j: u32| {
        let point = clip
            .project_point3(patch.point(f64::from(i) / f64::from(STEPS), f64::from(j) / f64::from(STEPS)).as_vec3());
        (point.truncate() + 1.0) * 0.5 * SIZE as f32
    };
    let cells = (0..STEPS * STEPS).map(|k| (k / STEPS, k % STEPS));
    let mut triangles = cells.flat_map(|(i, j)| {
        [[vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1)], [vertex(i, j), vertex(i + 1, j + 1), vertex(i, j + 1)]]
    });
    triangles.any(|[a, b, c]| {
        (b - a).perp_dot(c - a) > 0.0
            && [(a, b), (b, c), (c, a)].iter().all(|(p, q)| (q - p).normalize().perp_dot(pixel - p) > -0.01)
    })
}

#[test]
fn culling_changes_no_picture() {
    let Some(caller) = Caller::open(Default::default()) else { return };
    let (mut rng, patches) = (Rng::with_seed(1), refined_skittle());
    let (records, drawing) =
        (cpu().cull_records(&patches).unwrap(), drawing::Drawing::new(&caller.device, &patches, SIZE));
    let (mut covered, mut differing, mut culled) = (0, 0, 0);
    for kind in 0..60 {
        // From just outside the body to three radii away. The renderer keeps the least depth.
        let eye: Vec3 = shapes::vector(&mut rng).normalize().as_vec3() * [1.02, 1.3, 3.0][kind % 3];
        let (clip, view) = camera(&mut rng, if kind % 4 == 0 { 2 } else { 0 }, eye, SIZE);
        let viewer = if kind % 4 == 0 { -clip.row(2).with_w(0.0) } else { eye.extend(1.0) };
        let kept = caller.cull(&view.max_segments(4), &records);
        let is_kept = |index: usize| kept.binary_search_by_key(&index, Visible::index);
        let entry =
            |index: usize| is_kept(index).map_or(bytemuck::cast([STEPS, STEPS, index as u32, 0]), |at| kept[at]);
        let [with, without] = [kept.clone(), (0..patches.len()).map(entry).collect()].map(|list| {
            let (visible, draw) = (caller.buffer(&list), caller.buffer(&[6 * 16, list.len() as u32, 0, 0]));
            drawing
                .finish(&caller.queue, caller.device.create_command_encoder(&Default::default()), clip, &visible, &draw)
                .unwrap()
        });
        for (at, _) in (0..).zip(with.chunks(4).zip(without.chunks(4))).filter(|(_, (a, b))| a != b) {
            let pixel = vec2((at % SIZE) as f32, (SIZE - 1 - at / SIZE) as f32) + 0.5;
            let is_to_blame =
                |index: usize| is_kept(index).is_err() && records[index].classify(viewer) == hodograph::Facing::Away;
            assert!(
                (0..patches.len())
                    .any(|index| is_to_blame(index) && has_front_triangle_at(&patches[index], clip, pixel)),
                "view {kind}, pixel {pixel}"
            );
            differing += 1;
        }
        covered += with.chunks(4).filter(|pixel| pixel != &[255; 4]).count();
        culled += patches.len() - kept.len();
    }
    assert!(covered > 60 * (SIZE * SIZE) as usize / 4 && culled > 30 * patches.len());
    assert!(differing * 100_000 <= covered, "{differing} of {covered} pixels differ");
}
