//! Binary glTF 2.0: its description and its chunks.

use std::io::Write;

use serde_json::{Value, json};

use super::format::Extras;
use super::glb_data::COMPRESSION;
use super::glb_geometry::Geometry;
use super::glb_nodes::Nodes;
use super::portion::Group;
use super::written::WrittenMesh;
use crate::{Error, Result};

pub(super) fn write(groups: &[Group<'_>], extras: Extras, out: &mut impl Write) -> Result<WrittenMesh> {
    let mut nodes = Nodes::new(extras);
    let roots: Vec<_> = groups.iter().filter_map(|group| nodes.add_model(group).transpose()).collect::<Result<_>>()?;
    if roots.is_empty() {
        return Err(Error::invalid("there are no triangles to write"));
    }
    let Nodes { geometry: Geometry { meshes, materials, mut data, .. }, text: listed, written, .. } = nodes;
    let (buffers, bytes) = data.finish();
    let mut description =
        json!({"asset": {"version": "2.0", "generator": "hodograph"}, "scene": 0, "scenes": [{"nodes": roots}]});
    let lists =
        [("meshes", meshes), ("materials", materials), ("accessors", data.accessors), ("bufferViews", data.views)];
    lists.into_iter().chain([("buffers", buffers)]).for_each(|(name, list)| description[name] = Value::Array(list));
    for name in ["extensionsUsed", "extensionsRequired"].into_iter().filter(|_| extras.compress) {
        description[name] = json!(["KHR_mesh_quantization", COMPRESSION]);
    }
    let mut text = description.to_string();
    text.pop();
    text.extend([",\"nodes\":[", listed.trim_end_matches(','), "]}"]);
    text.extend(std::iter::repeat_n(' ', text.len().next_multiple_of(4) - text.len()));
    let size =
        u32::try_from(28 + text.len() + bytes.len()).map_err(|_| Error::limit("a .glb file holds at most 4 GiB"))?;
    out.write_all(&[*b"glTF", 2u32.to_le_bytes(), size.to_le_bytes()].concat())?;
    for (kind, chunk) in [(b"JSON", text.as_bytes()), (b"BIN\0", &bytes)] {
        out.write_all(&[(chunk.len() as u32).to_le_bytes(), *kind].concat())?;
        out.write_all(chunk)?;
    }
    Ok(written)
}
