//! Binary STL.

use std::io::Write;

use glam::Vec3;

use super::portion::Group;
use super::written::WrittenMesh;
use crate::mesh::{Placing, Rounded};
use crate::{Error, Result};

pub(super) fn write(groups: &[Group<'_>], out: &mut impl Write) -> Result<WrittenMesh> {
    let too_many = || Error::limit("STL holds at most 4,294,967,295 triangles: write glTF, which has each part once");
    let whole = groups.iter().filter(|group| group.is_whole);
    u32::try_from(whole.map(|group| group.mesh.placed_triangles()).sum::<u64>()).map_err(|_| too_many())?;
    // The count comes first, and `out` may be a pipe.
    let written = for_each_triangle(groups, |_| Ok(()))?;
    let count = u32::try_from(written.triangles).map_err(|_| too_many())?;
    // A header that starts with "solid" would be taken for text.
    write!(out, "{:80}", "binary STL from hodograph")?;
    out.write_all(&count.to_le_bytes())?;
    for_each_triangle(groups, |[a, b, c]| {
        let normal = (b.as_dvec3() - a.as_dvec3()).cross(c.as_dvec3() - a.as_dvec3()).normalize_or_zero().as_vec3();
        let (mut facet, numbers) = ([0; 50], [normal, a, b, c].map(|vector| vector.to_array().map(f32::to_le_bytes)));
        facet[..48].copy_from_slice(numbers.as_flattened().as_flattened());
        Ok(out.write_all(&facet)?)
    })
}

fn for_each_triangle(groups: &[Group<'_>], mut take: impl FnMut([Vec3; 3]) -> Result<()>) -> Result<WrittenMesh> {
    let mut written = WrittenMesh::default();
    for (group, portion) in groups.iter().flat_map(|group| group.portions.iter().map(move |portion| (group, portion))) {
        let mesh = portion.mesh();
        for placing in portion.placements.iter().map(|&(_, map)| Placing::new(map)) {
            let Rounded { points, triangles, distance, .. } = Rounded::new(&mesh, &placing)?;
            written.add(triangles.len() as u64, distance / group.mesh.tolerance());
            triangles.iter().try_for_each(|triangle| take(triangle.map(|corner| points[corner])))?;
        }
    }
    Ok(written)
}
