//! The accessors, views and bytes of a glTF file, plain or by `EXT_meshopt_compression`.

use glam::Vec3;
use optimesh::indexcodec::{
    encode_index_buffer, encode_index_buffer_bound, encode_index_sequence, encode_index_sequence_bound,
};
use optimesh::vertexcodec::{encode_vertex_buffer_bound, encode_vertex_buffer_level};
use optimesh::vertexfilter::encode_filter_oct8;
use serde_json::{Value, json};

use super::format::Extras;

pub(super) const COMPRESSION: &str = "EXT_meshopt_compression";

/// OpenGL's numbers for types and for the uses of a buffer.
const BYTE: u32 = 5120;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;

/// The extension has only the first version of the codec for attributes, in which levels make no difference.
const CODEC_VERSION: i32 = 0;

/// What a view holds, in the extension's words.
#[derive(Clone, Copy, PartialEq)]
struct Kind {
    mode: &'static str,
    filter: &'static str,
    /// The bytes of one element.
    stride: usize,
}

impl Kind {
    fn attribute(filter: &'static str, stride: usize) -> Self {
        Self { mode: "ATTRIBUTES", filter, stride }
    }

    fn target(self) -> u32 {
        if self.mode == "ATTRIBUTES" { VERTICES } else { INDICES }
    }

    fn encoded(self, bytes: &[u8]) -> Vec<u8> {
        let count = bytes.len() / self.stride;
        let index = |own: &[u8]| own.iter().rev().fold(0, |all, &byte| all << 8 | u32::from(byte));
        let (indices, most) = (|| bytes.chunks(self.stride).map(index).collect::<Vec<_>>(), u32::MAX as usize);
        let mut out = vec![
            0;
            match self.mode {
                "TRIANGLES" => encode_index_buffer_bound(count, most),
                "INDICES" => encode_index_sequence_bound(count, most),
                _ => encode_vertex_buffer_bound(count, self.stride),
            }
        ];
        let length = match self.mode {
            "TRIANGLES" => encode_index_buffer(&mut out, &indices()),
            "INDICES" => encode_index_sequence(&mut out, &indices()),
            _ => encode_vertex_buffer_level(&mut out, bytes, count, self.stride, 0, CODEC_VERSION),
        };
        out.truncate(length);
        out
    }
}

pub(super) struct Data {
    pub accessors: Vec<Value>,
    pub views: Vec<Value>,
    bytes: Vec<u8>,
    /// In a compressed file, one view has all of a kind, and is encoded at the end.
    streams: Vec<(Kind, Vec<u8>)>,
    extras: Extras,
}

impl Data {
    pub fn new(extras: Extras) -> Self {
        Self { accessors: Vec::new(), views: Vec::new(), bytes: Vec::new(), streams: Vec::new(), extras }
    }

    /// In a compressed file they are whole multiples of 2 to a `power`, and each is stored as that multiple.
    pub fn positions(&mut self, points: &[Vec3], power: Option<i32>) -> usize {
        let word = |value: f32| match power {
            Some(power) => (power << 24 | (f64::from(value) / 2f64.powi(power)) as i32 & 0xff_ffff) as u32,
            None => value.to_bits(),
        };
        let bytes = points.iter().flat_map(Vec3::to_array).flat_map(|value| word(value).to_le_bytes());
        let index = self.accessor(Kind::attribute("EXPONENTIAL", 12), bytes, FLOAT, "VEC3");
        self.accessors[index]["min"] = json!(points.iter().copied().fold(Vec3::MAX, Vec3::min).to_array());
        self.accessors[index]["max"] = json!(points.iter().copied().fold(Vec3::MIN, Vec3::max).to_array());
        index
    }

    pub fn normals(&mut self, normals: &[Vec3]) -> usize {
        if !self.extras.compress {
            let bytes = normals.iter().flat_map(Vec3::to_array).flat_map(f32::to_le_bytes);
            return self.accessor(Kind::attribute("NONE", 12), bytes, FLOAT, "VEC3");
        }
        let padded: Vec<_> = normals.iter().flat_map(|own| own.extend(0.0).to_array()).collect();
        let mut folded = vec![0; padded.len()];
        encode_filter_oct8(&mut folded, 8, &padded);
        let index =
            self.accessor(Kind::attribute("OCTAHEDRAL", 4), folded.into_iter().map(|own| own as u8), BYTE, "VEC3");
        self.accessors[index]["normalized"] = true.into();
        index
    }

    /// glTF has no 32-bit integer attributes.
    pub fn entities(&mut self, entities: &[f32]) -> usize {
        self.accessor(Kind::attribute("NONE", 4), entities.iter().flat_map(|own| own.to_le_bytes()), FLOAT, "SCALAR")
    }

    /// For so many `vertices`. The last number of a type means a restart, and WebGPU has no indices of 8 bits.
    pub fn indices(&mut self, indices: &[u32], vertices: usize, are_triangles: bool) -> usize {
        let is_short = vertices <= usize::from(u16::MAX) && !self.extras.is_plain;
        let (stride, scalar) = if is_short { (2, UNSIGNED_SHORT) } else { (4, UNSIGNED_INT) };
        let kind = Kind { mode: if are_triangles { "TRIANGLES" } else { "INDICES" }, filter: "NONE", stride };
        self.accessor(kind, indices.iter().flat_map(|own| own.to_le_bytes().into_iter().take(stride)), scalar, "SCALAR")
    }

    fn accessor(&mut self, kind: Kind, bytes: impl Iterator<Item = u8>, scalar: u32, shape: &str) -> usize {
        let mut accessor = json!({"componentType": scalar, "type": shape});
        let (view, length) = if self.extras.compress {
            let view = self.streams.iter().position(|(own, _)| *own == kind).unwrap_or(self.streams.len());
            self.streams.extend((view == self.streams.len()).then_some((kind, Vec::new())));
            let stream = &mut self.streams[view].1;
            let start = stream.len();
            stream.extend(bytes);
            accessor["byteOffset"] = start.into();
            drop_defaults(&mut accessor);
            (view, stream.len() - start)
        } else {
            let [start, length] = self.append(bytes);
            self.views.push(json!({"buffer": 0, "byteOffset": start, "byteLength": length, "target": kind.target()}));
            (self.views.len() - 1, length)
        };
        (accessor["bufferView"], accessor["count"]) = (view.into(), (length / kind.stride).into());
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }

    /// Gives their start and their length.
    fn append(&mut self, bytes: impl IntoIterator<Item = u8>) -> [usize; 2] {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        let length = self.bytes.len() - start;
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        [start, length]
    }

    /// The buffers, and the bytes of the first. The second is where a reader decodes the views of a compressed file.
    pub fn finish(&mut self) -> (Vec<Value>, Vec<u8>) {
        let mut decoded = 0;
        for (kind @ Kind { mode, filter, stride }, bytes) in std::mem::take(&mut self.streams) {
            let [start, length] = self.append(kind.encoded(&bytes));
            let mut view =
                json!({"buffer": 1, "byteOffset": decoded, "byteLength": bytes.len(), "target": kind.target()});
            view["extensions"][COMPRESSION] = json!({
                "buffer": 0,
                "byteOffset": start,
                "byteLength": length,
                "byteStride": stride,
                "count": bytes.len() / stride,
                "mode": mode,
                "filter": filter,
            });
            drop_defaults(&mut view["extensions"][COMPRESSION]);
            drop_defaults(&mut view);
            if kind.target() == VERTICES {
                view["byteStride"] = stride.into();
            }
            self.views.push(view);
            decoded += bytes.len().next_multiple_of(4);
        }
        let fallback = json!({"byteLength": decoded, "extensions": {COMPRESSION: {"fallback": true}}});
        let buffers = [json!({"byteLength": self.bytes.len()})].into_iter().chain((decoded > 0).then_some(fallback));
        (buffers.collect(), std::mem::take(&mut self.bytes))
    }
}

/// Leaves out what a reader assumes. The text is much of a small part's compressed file.
fn drop_defaults(value: &mut Value) {
    if let Some(fields) = value.as_object_mut() {
        fields.retain(|key, own| !(key == "byteOffset" && *own == 0 || key == "filter" && *own == "NONE"));
    }
}
