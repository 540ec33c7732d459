//! What a `MeshWriter` adds, read back with meshoptimizer's own decoder and a parser of the tests'.

use std::collections::HashMap;
use std::io::Read;

use hodograph::formats::{MeshFile, MeshFormat, MeshWriter, Model, Split, UpAxis};
use hodograph::glam::{DAffine3, DQuat, DVec3, dvec3};
use hodograph::jobs::{Input, MeshJob, Meshed};
use hodograph::model::{ModelBuilder, TrimmedSurface};
use hodograph::{Knots, NurbsSurface};
use serde_json::Value;

use crate::mesh_options::example;

fn meshed(model: Model, writer: MeshWriter) -> Meshed {
    MeshJob::default().writer(writer).run(&Input::new().model(model)).unwrap()
}

fn bytes(file: &MeshFile<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    file.write(&mut bytes).unwrap();
    bytes
}

fn written(Meshed { model, mesh, .. }: &Meshed, writer: MeshWriter) -> Vec<u8> {
    bytes(&writer.file(&[(model, mesh)]).unwrap())
}

struct Glb(Value, Vec<u8>);

/// A placed primitive, with the names from the root down.
struct Drawn {
    path: String,
    points: Vec<DVec3>,
    indices: Vec<u32>,
    is_lines: bool,
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or(0) as usize
}

impl Glb {
    fn new(bytes: &[u8]) -> Self {
        let (text, data) = bytes[20..].split_at(u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize);
        Self(serde_json::from_slice(text).unwrap(), data[8..].into())
    }

    /// Its numbers' bits, or for quantised positions those of their floats.
    fn words(&self, accessor: &Value) -> Vec<u32> {
        let accessor = &self.0["accessors"][number(accessor)];
        let (view, width) = (
            &self.0["bufferViews"][number(&accessor["bufferView"])],
            if accessor["componentType"] == 5123 { 2 } else { 4 },
        );
        let packed = &view["extensions"]["EXT_meshopt_compression"];
        let within = |own: &Value| &self.1[number(&own["byteOffset"])..][..number(&own["byteLength"])];
        let count = number(&packed["count"]);
        let all: Vec<u32> = match packed["mode"].as_str() {
            None => within(view)
                .chunks(width)
                .map(|own| own.iter().rev().fold(0, |all, &it| all << 8 | u32::from(it)))
                .collect(),
            Some("TRIANGLES") => meshopt::decode_index_buffer(within(packed), count).unwrap(),
            _ => {
                let float = |word: i32| ((word << 8 >> 8) as f32 * 2f32.powi(word >> 24)).to_bits();
                meshopt::decode_vertex_buffer::<[i32; 3]>(within(packed), count)
                    .unwrap()
                    .into_iter()
                    .flatten()
                    .map(float)
                    .collect()
            }
        };
        let length = number(&accessor["count"]) * if accessor["type"] == "VEC3" { 3 } else { 1 };
        all[number(&accessor["byteOffset"]) / width..][..length].into()
    }

    fn add(&self, node: &Value, outer: DAffine3, path: &str, all: &mut Vec<Drawn>) {
        let node = &self.0["nodes"][number(node)];
        let vector = |name: &str, usual| serde_json::from_value(node[name].clone()).map_or(usual, DVec3::from_array);
        let rotation = serde_json::from_value(node["rotation"].clone()).map_or(DQuat::IDENTITY, DQuat::from_array);
        let own = DAffine3::from_scale_rotation_translation(
            vector("scale", DVec3::ONE),
            rotation,
            vector("translation", DVec3::ZERO),
        );
        let (map, path) = (outer * own, format!("{path}/{}", node["name"].as_str().unwrap()));
        for own in
            node.get("mesh").into_iter().flat_map(|own| self.0["meshes"][number(own)]["primitives"].as_array().unwrap())
        {
            let points = self.words(&own["attributes"]["POSITION"]);
            let points = points
                .as_chunks()
                .0
                .iter()
                .map(|own| map.transform_point3(own.map(|it| f64::from(f32::from_bits(it))).into()));
            all.push(Drawn {
                path: path.clone(),
                points: points.collect(),
                indices: self.words(&own["indices"]),
                is_lines: own["mode"] == 1,
            });
        }
        node["children"].as_array().into_iter().flatten().for_each(|child| self.add(child, map, &path, all));
    }

    fn drawn(&self) -> Vec<Drawn> {
        let mut all = Vec::new();
        self.add(&self.0["scenes"][0]["nodes"][0], DAffine3::IDENTITY, "", &mut all);
        all
    }
}

/// A saddle with markup in its name, twice on a shelf, which is in a rack as it is and sheared.
fn rack() -> Model {
    let (line, mut builder) = (Knots::new(1, [0., 0., 1., 1.]).unwrap(), ModelBuilder::new("file"));
    let saddle =
        NurbsSurface::polynomial([line.clone(), line], [[0., 0., 0.], [0., 1., 0.], [1., 0., 0.], [1., 1., 1.]]);
    let board = builder.add("../<b>&\"", [TrimmedSurface::new(saddle.unwrap()).color([1.0, 0.0, 0.0, 0.5])]).unwrap();
    let [shelf, rack] = ["shelf", "rack"].map(|name| builder.add(name, []).unwrap());
    let turned = DAffine3::from_translation(2.0 * DVec3::X) * DAffine3::from_rotation_z(1.0);
    let sheared = DAffine3::from_cols(dvec3(1.0, 0.5, 0.0), DVec3::Y, -DVec3::Z, 5.0 * DVec3::Z);
    let uses = [
        (shelf, board, "left", DAffine3::IDENTITY),
        (shelf, board, "7", turned),
        (rack, shelf, "shelf:1", turned),
        (rack, shelf, "top", sheared),
    ];
    uses.into_iter().for_each(|(parent, child, name, map)| builder.place(parent, child, name, map).unwrap());
    builder.build().unwrap()
}

#[test]
fn a_tree_has_the_names_and_leaves_every_point_where_it_was_with_z_turned_up() {
    let writer = MeshWriter::new(MeshFormat::Glb).tree(true).up(Some(UpAxis::Z));
    let meshed = meshed(rack(), writer);
    let (drawn, all) = (Glb::new(&written(&meshed, writer)).drawn(), meshed.mesh.flattened().unwrap());
    let paths: Vec<_> = drawn.iter().map(|own| own.path.replace("../<b>&\"", "B")).collect();
    let wanted = ["shelf:1/left (B)", "shelf:1/B", "top (shelf)/left (B)", "top (shelf)/B"];
    assert_eq!(paths, wanted.map(|own| format!("/file/rack/{own}/B")));
    let points: Vec<_> = drawn.iter().flat_map(|own| &own.points).map(|own| dvec3(own.x, -own.z, own.y)).collect();
    assert!(all.vertices().iter().all(|own| points.iter().any(|other| other.distance(*own) < 1e-6)));
    assert_eq!(points.len(), all.vertices().len());
}

#[test]
fn a_compressed_file_is_small_closed_and_within_the_tolerance() {
    let (plain, writer) = (MeshWriter::new(MeshFormat::Glb), MeshWriter::new(MeshFormat::Glb).compress(true));
    let meshed = meshed(example("housing.step"), writer);
    let [large, small] = [plain, writer].map(|own| written(&meshed, own));
    assert!(4 * small.len() < large.len(), "{} and {}", small.len(), large.len());
    let error = meshed.mesh.parts()[0].faces().iter().map(|face| face.error()).fold(0.0, f64::max);
    let mut balance = HashMap::<_, i32>::new();
    for (exact, own) in Glb::new(&large).drawn().iter().zip(Glb::new(&small).drawn()) {
        let moved = |point: &DVec3| exact.points.iter().map(|other| other.distance(*point)).fold(f64::MAX, f64::min);
        assert!(own.points.iter().all(|point| 1e3 * moved(point) + error <= meshed.mesh.tolerance()));
        for &[a, b, c] in own.indices.as_chunks().0 {
            for [from, to] in
                [[a, b], [b, c], [c, a]].map(|ends| ends.map(|k| own.points[k as usize].to_array().map(f64::to_bits)))
            {
                *balance.entry([from.min(to), from.max(to)]).or_default() += if from < to { 1 } else { -1 };
            }
        }
    }
    assert!(balance.len() > 4000 && balance.values().all(|&count| count == 0));
}

#[test]
fn indices_are_short_and_suit_the_cache_and_both_formats_have_the_same_edges() {
    let [glb, obj] = [MeshFormat::Glb, MeshFormat::Obj].map(|format| MeshWriter::new(format).edges(true));
    let meshed = meshed(example("housing.step"), glb);
    let file = Glb::new(&written(&meshed, glb));
    assert!(file.0["accessors"].as_array().unwrap().iter().all(|own| own["componentType"] != 5125));
    let (lines, faces): (Vec<_>, Vec<_>) = file.drawn().into_iter().partition(|own| own.is_lines);
    // With a cache of 16, hardly a vertex is transformed twice.
    assert!(faces.iter().all(|own| meshopt::analyze_vertex_cache(&own.indices, own.points.len(), 16, 0, 0).atvr < 1.3));
    let (body, part) = (meshed.model.parts()[0].body().unwrap(), &meshed.mesh.parts()[0]);
    let shown = body.edges().iter().zip(part.edges()).filter(|(edge, _)| edge.faces()[0] != edge.faces()[1]);
    let lengths: Vec<_> =
        shown.flat_map(|(_, points)| points.windows(2)).map(|ends| ends[0].distance(ends[1])).collect();
    let length = |own: &Drawn| {
        own.indices
            .chunks(2)
            .map(|ends| own.points[ends[0] as usize].distance(own.points[ends[1] as usize]))
            .sum::<f64>()
    };
    assert!((1e3 * lines.iter().map(length).sum::<f64>() / lengths.iter().sum::<f64>() - 1.0).abs() < 1e-5);
    assert_eq!(String::from_utf8(written(&meshed, obj)).unwrap().matches("\nl ").count(), lengths.len());
}

#[test]
fn split_files_have_safe_names_and_obj_and_3mf_have_the_colours() {
    let writer = MeshWriter::new(MeshFormat::Obj);
    let meshed = meshed(rack(), writer);
    let [parts, solids] =
        [Split::Parts, Split::Solids].map(|own| writer.files(&meshed.model, &meshed.mesh, own).unwrap());
    assert_eq!(
        solids.iter().map(MeshFile::name).collect::<Vec<_>>(),
        ["", ".2", ".3", ".4"].map(|end| format!("__b_&_{end}"))
    );
    let ((name, materials), text) = (parts[0].materials().unwrap(), String::from_utf8(bytes(&parts[0])).unwrap());
    assert!(parts.len() == 1 && materials.contains("newmtl color_ff000080\nKd 1.0000 0.0000 0.0000\nd 0.5020"));
    assert!(
        text.contains(&format!("mtllib {name}\n"))
            && text.contains("usemtl color_ff000080\n")
            && text.contains("v 1.0 1.0 1.0\n")
    );

    let zipped = written(&meshed, MeshWriter::new(MeshFormat::ThreeMf));
    let (start, mut text) =
        (zipped.windows(16).position(|own| own == b"3D/3dmodel.model").unwrap() + 16, String::new());
    flate2::read::DeflateDecoder::new(&zipped[start..]).read_to_string(&mut text).unwrap();
    assert_eq!(
        ["<item ", "<object ", "displaycolor=\"#FF000080\"", "\"../&lt;b&gt;&amp;&quot;\""]
            .map(|own| text.matches(own).count()),
        [4, 2, 1, 2]
    );
    assert!(
        MeshWriter::new(MeshFormat::ThreeMf).edges(true).check().is_err() && writer.compress(true).check().is_err()
    );
}
