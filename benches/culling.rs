//! Back-patch culling beside meshoptimizer's cluster bounds: `cargo bench --bench culling -- [MODEL]...`
//!
//! Patches are refined to 10° and seen from 200 directions, three radii from the middle. meshoptimizer gets the
//! same patches tessellated to 1/2000 of the radius. Times are on one thread.

pub mod support;

use hodograph::glam::{DVec3, Vec3};
use hodograph::{Backend, Engine, Facing, Outputs, Patch, Piece, Refinement, Source};
use meshopt::VertexDataAdapter;
use support::{Result, seconds};

const VIEWS: u32 = 200;

/// Points, each with its normal.
type Surface = Vec<(DVec3, DVec3)>;

#[derive(Default)]
struct Mesh {
    vertices: Vec<Vec3>,
    /// The indices of each patch's triangles.
    patches: Vec<Vec<u32>>,
}

impl Mesh {
    fn add(&mut self, patch: &Patch, steps: &[u64]) {
        let (rows, columns, first) = (steps[0] as u32, steps[1] as u32, self.vertices.len() as u32);
        let point = |k: u32| {
            patch.point(
                f64::from(k / (columns + 1)) / f64::from(rows),
                f64::from(k % (columns + 1)) / f64::from(columns),
            )
        };
        self.vertices.extend((0..(rows + 1) * (columns + 1)).map(|k| point(k).as_vec3()));
        let corners = (0..rows * columns).map(|cell| first + cell + cell / columns);
        self.patches
            .push(corners.flat_map(|k| [k, k + columns + 1, k + columns + 2, k, k + columns + 2, k + 1]).collect());
    }
}

fn meshopt_culls(bounds: &meshopt::Bounds, eye: DVec3) -> bool {
    (Vec3::from(bounds.cone_apex) - eye.as_vec3()).normalize().dot(bounds.cone_axis.into()) >= bounds.cone_cutoff
}

fn main() -> Result<()> {
    println!(
        "| model | pieces | back-facing pieces culled | by meshopt, a cluster a piece | its wrong culls | triangles culled | by meshopt's meshlets | ms to prepare | meshopt: tessellate + cluster |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    let engine = Engine::new(Backend::Cpu)?.with_threads(1)?;
    for path in support::models() {
        let given: Vec<_> =
            support::patches(&path)?.into_iter().map(|patch| Piece::new(patch, Source::new("", 0))).collect();
        let extent =
            given.iter().map(|piece| piece.bezier().bounding_box()).reduce(|a, b| a.union(&b)).ok_or("no patches")?;
        let radius = 0.5 * extent.min().distance(extent.max());
        let (our_time, (pieces, records)) = seconds(|| {
            let pieces = engine.refine(given, Refinement::new(10f64.to_radians()), Outputs::NONE)?.pieces;
            engine.cull_records(&pieces).map(|records| (pieces, records))
        })?;

        let patches: Vec<Patch> = pieces.iter().filter_map(|piece| piece.bezier().to_patch()).collect();
        let steps: Vec<_> =
            patches.iter().map(|patch| patch.segments(radius / 2000.0)).collect::<hodograph::Result<_>>()?;
        let mut mesh = Mesh::default();
        let (meshing, _) =
            seconds(|| Ok(patches.iter().zip(&steps).map(|(patch, steps)| mesh.add(patch, steps)).count()))?;
        let (vertices, indices) =
            (VertexDataAdapter::new(bytemuck::cast_slice(&mesh.vertices), 12, 0)?, mesh.patches.concat());
        let (clustering, meshlets) = seconds(|| {
            let meshlets = meshopt::build_meshlets(&indices, &vertices, 64, 124, 0.5);
            Ok(meshlets
                .iter()
                .map(|meshlet| (meshlet.triangles.len(), meshopt::compute_meshlet_bounds(meshlet, &vertices)))
                .collect::<Vec<_>>())
        })?;
        // A cluster may have at most 512 triangles.
        let clusters = |indices: &Vec<u32>| {
            indices.chunks(3 * 512).map(|part| meshopt::compute_cluster_bounds(part, &vertices)).collect()
        };
        let clusters: Vec<Vec<_>> = mesh.patches.iter().map(clusters).collect();

        let samples = engine.curvature(&patches, 7)?;
        let surfaces: Vec<Surface> = samples
            .iter()
            .map(|grid| grid.filter_map(|sample| Some((sample.point(), sample.normal()?))).collect())
            .collect();
        let [mut away, mut ours, mut theirs, mut wrong, mut our_indices, mut their_indices] = [0; 6];
        for view in 0..VIEWS {
            // A Fibonacci spiral spreads the directions evenly.
            let (z, (y, x)) =
                (1.0 - f64::from(2 * view + 1) / f64::from(VIEWS), (f64::from(view) * 2.399_963).sin_cos());
            let eye =
                extent.center() + DVec3::new(x * (1.0 - z * z).sqrt(), y * (1.0 - z * z).sqrt(), z) * 3.0 * radius;
            for (k, surface) in surfaces.iter().enumerate() {
                let is_away = surface.iter().all(|(point, normal)| normal.dot(eye - point) <= 0.0);
                let (by_us, by_them) = (
                    records[k].classify(eye.as_vec3().extend(1.0)) == Facing::Away,
                    clusters[k].iter().all(|bounds| meshopt_culls(bounds, eye)),
                );
                if by_us && !is_away {
                    return Err(format!("{}: piece {k} was culled, but faces the eye", path.display()).into());
                }
                (away, ours) = (away + usize::from(is_away), ours + usize::from(by_us));
                *if is_away { &mut theirs } else { &mut wrong } += usize::from(by_them);
                our_indices += if by_us { mesh.patches[k].len() } else { 0 };
            }
            their_indices += meshlets
                .iter()
                .filter(|(_, bounds)| meshopt_culls(bounds, eye))
                .map(|(indices, _)| indices)
                .sum::<usize>();
        }
        let (share, all) = (
            |part: usize, whole: usize| format!("{:.1}%", 100.0 * part as f64 / whole as f64),
            indices.len() * VIEWS as usize,
        );
        let shares = [
            share(ours, away),
            share(theirs, away),
            share(wrong, theirs + wrong),
            share(our_indices, all),
            share(their_indices, all),
        ]
        .join(" | ");
        let name = path.file_name().unwrap_or_default().display();
        println!(
            "| {name} | {} | {shares} | {:.1} | {:.1} + {:.1} |",
            patches.len(),
            1e3 * our_time,
            1e3 * meshing,
            1e3 * clustering
        );
    }
    Ok(())
}
