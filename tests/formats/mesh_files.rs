//! Meshes as written, read back by parsers that share nothing with the writers.

use std::collections::HashMap;
use std::f64::consts::PI;

use hodograph::formats::{LengthUnit, MeshFormat, ReadOptions, WrittenMesh, read_bytes};
use hodograph::glam::{DAffine3, DQuat, DVec3, dvec3};
use hodograph::mesh::MeshOptions;
use serde_json::Value;

use crate::check::*;
use crate::colors::paint;
use crate::iges::saddle;
use crate::iges_writer::Iges;
use crate::step_products::at;
use crate::step_writer::{MILLIMETRE, RADIAN, Step};

/// Its corners, and the normal that the file gives for the first.
type Triangle = ([DVec3; 3], DVec3);

#[test]
fn units_are_never_mixed() {
    let text = include_bytes!("samples/pins.step");
    let [small, large] = [LengthUnit::Millimetre, LengthUnit::Metre]
        .map(|unit| read_bytes("pins.step", text, &ReadOptions::default().faces(true).units(unit)).unwrap());
    let meshes = [&small, &large].map(|model| model.mesh(&MeshOptions::default()).unwrap());
    let both = [(&small, &meshes[0]), (&large, &meshes[1])];
    assert!(MeshFormat::Glb.write(&both, Vec::new()).is_ok());
    assert!(MeshFormat::Stl.write(&both, Vec::new()).unwrap_err().to_string().contains("different units"));
    assert!(MeshFormat::Glb.write(&[(&large, &meshes[0])], Vec::new()).is_err());
}

fn written(name: &str, text: &str, format: MeshFormat, unit: LengthUnit) -> (Vec<u8>, WrittenMesh) {
    let model =
        read_bytes(name, text.as_bytes(), &ReadOptions::default().faces(true).colors(true).units(unit)).unwrap();
    let (mesh, mut bytes) =
        (model.mesh(&MeshOptions::default().tolerance(0.01 / unit.millimetres())).unwrap(), Vec::new());
    assert!(mesh.faults().is_empty(), "{:?}", mesh.faults());
    let written = format.write(&[(&model, &mesh)], &mut bytes).unwrap();
    (bytes, written)
}

fn words(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect()
}

fn vectors(words: &[u32]) -> Vec<DVec3> {
    words.as_chunks().0.iter().map(|three| DVec3::from(three.map(|word| f64::from(f32::from_bits(word))))).collect()
}

fn from_stl(bytes: &[u8]) -> Vec<Triangle> {
    assert_eq!(bytes.len(), 84 + 50 * words(&bytes[80..84])[0] as usize);
    bytes[84..].chunks(50).map(|facet| vectors(&words(facet))).map(|v| ([v[1], v[2], v[3]], v[0])).collect()
}

fn from_obj(bytes: &[u8]) -> Vec<Triangle> {
    let (mut lists, mut triangles) = (HashMap::<_, Vec<DVec3>>::new(), Vec::new());
    for line in str::from_utf8(bytes).unwrap().lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            [kind @ ("v" | "vn"), x, y, z] => {
                lists.entry(kind).or_default().push([x, y, z].map(|v| v.parse().unwrap()).into())
            }
            ["f", a, b, c] => {
                let look_up = |kind, corner: &str, k| {
                    lists[kind][corner.split("//").nth(k).unwrap().parse::<usize>().unwrap() - 1]
                };
                triangles.push(([a, b, c].map(|corner| look_up("v", corner, 0)), look_up("vn", a, 1)));
            }
            ["o" | "g", _] | ["#", ..] => {}
            _ => panic!("{line}"),
        }
    }
    triangles
}

struct Glb(Value, Vec<u32>);

impl Glb {
    fn new(bytes: &[u8]) -> Self {
        let start = words(&bytes[..20]);
        assert_eq!((&bytes[..4], start[2] as usize), (&b"glTF"[..], bytes.len()));
        let (text, data) = bytes[20..].split_at(start[3] as usize);
        Self(serde_json::from_slice(text).unwrap(), words(&data[8..]))
    }

    fn item(&self, list: &str, index: &Value) -> &Value {
        &self.0[list][index.as_u64().unwrap() as usize]
    }

    fn data(&self, accessor: &Value) -> &[u32] {
        let view = self.item("bufferViews", &self.item("accessors", accessor)["bufferView"]);
        let [start, length] = ["byteOffset", "byteLength"].map(|name| view[name].as_u64().unwrap() as usize / 4);
        &self.1[start..][..length]
    }

    /// In millimetres.
    fn triangles(&self) -> Vec<Triangle> {
        let mut triangles = Vec::new();
        for node in self.0["nodes"].as_array().unwrap().iter().filter(|node| !node["mesh"].is_null()) {
            let vector =
                |name: &str, usual| serde_json::from_value(node[name].clone()).map_or(usual, DVec3::from_array);
            let rotation = serde_json::from_value(node["rotation"].clone()).map_or(DQuat::IDENTITY, DQuat::from_array);
            let map = DAffine3::from_scale_rotation_translation(
                vector("scale", DVec3::ONE),
                rotation,
                vector("translation", DVec3::ZERO),
            );
            for primitive in self.item("meshes", &node["mesh"])["primitives"].as_array().unwrap() {
                let [points, normals] =
                    ["POSITION", "NORMAL"].map(|name| vectors(self.data(&primitive["attributes"][name])));
                for &[a, b, c] in self.data(&primitive["indices"]).as_chunks().0 {
                    let corners = if map.matrix3.determinant() < 0.0 { [a, c, b] } else { [a, b, c] };
                    let normal = (map.matrix3.inverse().transpose() * normals[a as usize]).normalize();
                    triangles.push((corners.map(|k| 1e3 * map.transform_point3(points[k as usize])), normal));
                }
            }
        }
        triangles
    }
}

/// The triangles that each format gives, in millimetres.
fn in_every_format(name: &str, text: &str) -> [Vec<Triangle>; 4] {
    let (millimetre, inch) = (LengthUnit::Millimetre, LengthUnit::Inch);
    [
        (MeshFormat::Stl, millimetre),
        (MeshFormat::Obj, millimetre),
        (MeshFormat::Glb, millimetre),
        (MeshFormat::Glb, inch),
    ]
    .map(|(format, unit)| {
        let (bytes, written) = written(name, text, format, unit);
        let triangles = match format {
            MeshFormat::Stl => from_stl(&bytes),
            MeshFormat::Obj => from_obj(&bytes),
            _ => Glb::new(&bytes).triangles(),
        };
        assert_eq!(triangles.len() as u64, written.triangles);
        assert!(
            triangles.iter().all(|([a, b, c], normal)| (b - a).cross(c - a).normalize().dot(*normal) > 0.9),
            "{format:?}"
        );
        triangles
    })
}

/// What the triangles enclose, once it is checked that each edge is walked as often one way as the other.
fn volume(triangles: &[Triangle]) -> f64 {
    let (mut balance, key) = (HashMap::<_, i32>::new(), |point: DVec3| point.to_array().map(f64::to_bits));
    for (from, to) in triangles.iter().flat_map(|&([a, b, c], _)| [(a, b), (b, c), (c, a)]) {
        *balance.entry((key(from), key(to))).or_default() += 1;
        *balance.entry((key(to), key(from))).or_default() -= 1;
    }
    assert!(balance.values().all(|&count| count == 0));
    triangles.iter().map(|([a, b, c], _)| a.dot(b.cross(*c)) / 6.0).sum()
}

/// A red torus of radii 5 and 2: turned at x = 100, and mirrored and doubled at x = 30.
fn two_rings(name: &str) -> String {
    let mut step = Step::default();
    let surface = step.placed("TOROIDAL_SURFACE", at(0.0), "5.,2.");
    let face = step.face(&surface, &[], true);
    let shell = step.add(format!("CLOSED_SHELL('',({face}))"));
    let solid = step.add(format!("MANIFOLD_SOLID_BREP('',{shell})"));
    paint(&mut step, "STYLED_ITEM", &solid, "COLOUR_RGB('',1.,0.5,0.)", 0.25);
    let (part, origin) = (step.product(name, &[solid], [MILLIMETRE, RADIAN]), step.frame(at(0.0)));
    let map = step.add(format!("REPRESENTATION_MAP({origin},{})", part.shape));
    let ([x, y, z], far) =
        ([DVec3::X, -DVec3::Y, DVec3::Z].map(|axis| step.direction(axis)), step.point(30.0 * DVec3::X));
    let mirror = step.add(format!("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',{x},{y},{far},2.,{z})"));
    let turn = step.frame(at(100.0) * DAffine3::from_rotation_x(1.0));
    let items = [mirror, turn].map(|target| step.add(format!("MAPPED_ITEM('',{map},{target})")));
    step.finish(&items)
}

#[test]
fn every_format_has_each_placement_closed_outward_and_in_its_place() {
    let off = |point: DVec3| {
        let turned = DQuat::from_rotation_x(-1.0) * (point - 100.0 * DVec3::X);
        let (own, scale) = if point.x > 60.0 { (turned, 1.0) } else { (point - 30.0 * DVec3::X, 2.0) };
        (own.truncate().length() - 5.0 * scale).hypot(own.z) - 2.0 * scale
    };
    for triangles in in_every_format("a.step", &two_rings("ring")) {
        assert!((volume(&triangles) / (9.0 * 2.0 * PI * PI * 5.0 * 4.0) - 1.0).abs() < 0.01);
        assert!(triangles.iter().flat_map(|(corners, _)| corners).all(|&corner| off(corner).abs() < 0.0101));
    }
}

#[test]
fn a_sheared_placement_is_kept_in_every_format() {
    let mut iges = Iges::default();
    let patch = saddle(&mut iges);
    let definition = iges.add(308, format!("0,1HA,1,{patch}"));
    let shear = iges.matrix(DAffine3::from_cols(DVec3::X, dvec3(0.5, 1.0, 0.0), DVec3::Z, DVec3::Z), 0);
    iges.add_with(408, 0, shear, format!("{definition},0,0,0,1"));
    for triangles in in_every_format("a.igs", &iges.text()) {
        assert!(
            triangles
                .iter()
                .flat_map(|(corners, _)| corners)
                .all(|p| ((p.x - 0.5 * p.y) * p.y + 1.0 - p.z).abs() < 0.02)
        );
    }
}

#[test]
fn gltf_has_a_part_once_with_its_name_colour_and_face_numbers() {
    let glb = Glb::new(&written("rings.step", &two_rings("a \"ring\""), MeshFormat::Glb, LengthUnit::Millimetre).0);
    let names: Vec<_> = glb.0["nodes"].as_array().unwrap().iter().map(|node| node["name"].as_str().unwrap()).collect();
    assert_eq!((names, glb.0["meshes"].as_array().unwrap().len()), (vec!["a \"ring\"", "a \"ring\"", "rings"], 1));
    let primitive = &glb.0["meshes"][0]["primitives"][0];
    let material = glb.item("materials", &primitive["material"]);
    let color: [f64; 4] = serde_json::from_value(material["pbrMetallicRoughness"]["baseColorFactor"].clone()).unwrap();
    // Half of white in sRGB is 21.4% of its light.
    assert!(color.iter().zip([1.0, 0.21404, 0.0, 0.75]).all(|(got, wanted)| (got - wanted).abs() < 1e-4), "{color:?}");
    assert_eq!((&material["alphaMode"], &material["doubleSided"]), (&"BLEND".into(), &false.into()));
    // The face follows a point, two directions, their placement and the surface.
    assert!(glb.data(&primitive["attributes"]["_FACE"]).iter().all(|&word| f32::from_bits(word) == 6.0));
    let face = &primitive["extras"]["faces"][0];
    assert!(face["entity"] == 6 && (1e-6..=1e-5).contains(&face["error"].as_f64().unwrap()), "{face}");
}

#[test]
fn obj_has_a_group_for_each_face_and_names_stay_one_word() {
    let text =
        String::from_utf8(written("a.step", &two_rings(r"o #1\X\0Af"), MeshFormat::Obj, LengthUnit::Millimetre).0)
            .unwrap();
    let named: Vec<_> = text.lines().filter(|line| line.starts_with(['o', 'g'])).collect();
    assert_eq!(named, ["o o__1_f", "g o__1_f:face_6", "o o__1_f:1", "g o__1_f:1:face_6"]);
}

#[test]
fn rounding_far_from_the_origin_is_reported_or_avoided() {
    let mut step = Step::default();
    let surface = step.placed("TOROIDAL_SURFACE", at(1e7), "5.,2.");
    let far = step.finish_face(&surface, &[], true);
    for (name, text) in [("far.step", far), ("pins.step", sample("pins.step"))] {
        let rounding = |format| written(name, &text, format, LengthUnit::Millimetre).1.rounding;
        assert!(
            rounding(MeshFormat::Stl) > 10.0 && rounding(MeshFormat::Glb) < 1e-3 && rounding(MeshFormat::Obj) == 0.0
        );
    }
}

#[test]
fn rounding_leaves_no_triangle_without_area_and_opens_nothing() {
    let rings = |places: &[f64]| {
        let mut step = Step::default();
        let faces = places.iter().map(|&place| {
            let surface = step.placed("TOROIDAL_SURFACE", DAffine3::from_translation(DVec3::splat(place)), "5.,2.");
            step.face(&surface, &[], true)
        });
        let faces: Vec<_> = faces.collect();
        let sheets = step.sheet(&faces);
        step.finish(&[sheets])
    };
    // With a ring on each side of the origin, glTF has no middle that would keep their digits.
    for text in [rings(&[4e6, -4e6]), sample("pins.step")] {
        let [stl, glb] =
            [MeshFormat::Stl, MeshFormat::Glb].map(|format| written("a.step", &text, format, LengthUnit::Millimetre));
        for (triangles, written) in [(from_stl(&stl.0), stl.1), (Glb::new(&glb.0).triangles(), glb.1)] {
            assert_eq!(triangles.len() as u64, written.triangles);
            assert!(triangles.iter().all(|([a, b, c], _)| (b - a).cross(c - a) != DVec3::ZERO));
            volume(&triangles);
        }
    }
}
