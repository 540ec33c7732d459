//! The 3D Manufacturing Format, by its core specification: an object for each body, and an item for each placement.

use std::collections::{BTreeSet, HashMap};
use std::io::{BufWriter, Write};

use flate2::Compression;
use flate2::write::DeflateEncoder;
use glam::{DAffine3, DVec3, Vec3};
use rawzip::{CompressionMethod, ZipArchiveWriter};

use super::portion::{GREY, Group, Portion, distinct};
use super::written::WrittenMesh;
use crate::formats::escaped;
use crate::geometry::stretch;
use crate::mesh::{Placing, Rounded};
use crate::model::LengthUnit;
use crate::model::looks::in_bytes;
use crate::{Error, Result};

const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CORE: &str = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
const MODEL: &str = "3D/3dmodel.model";
const TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;
const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;

/// That of the materials. The objects' follow it.
const PALETTE: usize = 1;

pub(super) fn write(groups: &[Group<'_>], out: &mut impl Write) -> Result<WrittenMesh> {
    let mut archive = ZipArchiveWriter::new(out);
    for (name, text) in [("[Content_Types].xml", TYPES), ("_rels/.rels", RELATIONSHIPS)] {
        add_member(&mut archive, name, |out| Ok(writeln!(out, "{text}")?))?;
    }
    let written = add_member(&mut archive, MODEL, |out| model(groups, out))?;
    archive.finish().map_err(zip_error)?;
    Ok(written)
}

fn zip_error(error: rawzip::Error) -> Error {
    match error.into_kind() {
        rawzip::ErrorKind::IO(error) => error.into(),
        other => Error::limit(format!("the archive cannot be made: {other}")),
    }
}

fn add_member<T>(
    archive: &mut ZipArchiveWriter<impl Write>,
    name: &str,
    fill: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let (mut entry, config) =
        archive.new_file(name).compression_method(CompressionMethod::DEFLATE).start().map_err(zip_error)?;
    let mut out = BufWriter::with_capacity(1 << 16, config.wrap(DeflateEncoder::new(&mut entry, Compression::new(3))));
    writeln!(out, "{HEAD}")?;
    let filled = fill(&mut out)?;
    let (encoder, descriptor) = out.into_inner().map_err(|error| error.into_error())?.finish().map_err(zip_error)?;
    encoder.finish()?;
    entry.finish(descriptor).map_err(zip_error).map(|_| filled)
}

fn model(groups: &[Group<'_>], out: &mut dyn Write) -> Result<WrittenMesh> {
    let unit = match groups
        .iter()
        .find_map(|group| group.model.unit())
        .or(groups.first().map(|own| own.mesh.stated_unit))
        .unwrap_or_default()
    {
        LengthUnit::Millimetre => "millimeter",
        LengthUnit::Centimetre => "centimeter",
        LengthUnit::Metre => "meter",
        LengthUnit::Inch => "inch",
    };
    writeln!(out, r#"<model unit="{unit}" xml:lang="en-US" xmlns="{CORE}">"#)?;
    writeln!(out, r#"<metadata name="Application">hodograph</metadata><resources>"#)?;
    let colors = || groups.iter().flat_map(|group| &group.portions).flat_map(Portion::colors);
    let mut palette = Vec::new();
    if colors().any(|color| color.is_some()) {
        palette.extend(colors().map(|color| in_bytes(color.unwrap_or(GREY))).collect::<BTreeSet<_>>());
        writeln!(out, r#"<basematerials id="{PALETTE}">"#)?;
        for color in palette.iter().map(|&own| u32::from_be_bytes(own)) {
            writeln!(out, r##"<base name="#{color:08X}" displaycolor="#{color:08X}"/>"##)?;
        }
        writeln!(out, "</basematerials>")?;
    }
    let (mut written, mut items, mut last) = (WrittenMesh::default(), Vec::new(), PALETTE);
    for (group, portion) in groups.iter().flat_map(|group| group.portions.iter().map(move |portion| (group, portion))) {
        let mut objects = HashMap::new();
        for &(instance, map) in portion.placements.iter() {
            // Not every reader turns the triangles of a mirrored item round, so it gets a mirrored object.
            let is_mirrored = map.matrix3.determinant() < 0.0;
            let mirror = DAffine3::from_scale(DVec3::new(if is_mirrored { -1.0 } else { 1.0 }, 1.0, 1.0));
            let key = (portion.looks.number(instance), is_mirrored);
            let (id, triangles, rounding) = match objects.get(&key) {
                Some(&known) => known,
                None => {
                    let rounded = Rounded::new(&portion.mesh(), &Placing::new(mirror))?;
                    if !rounded.triangles.is_empty() {
                        last += 1;
                        object(last, portion, instance, &rounded, &palette, out)?;
                    }
                    *objects.entry(key).or_insert((last, rounded.triangles.len() as u64, rounded.distance))
                }
            };
            written.add(triangles, rounding * stretch(&map.matrix3) / group.mesh.tolerance());
            items.extend((triangles > 0).then_some((id, map * mirror)));
        }
    }
    items.first().ok_or_else(|| Error::invalid("there are no triangles to write"))?;
    writeln!(out, "</resources><build>")?;
    for (id, map) in items {
        let numbers = map.to_cols_array().map(|own| format!("{:?}", own + 0.0)).join(" ");
        writeln!(out, r#"<item objectid="{id}" transform="{numbers}"/>"#)?;
    }
    writeln!(out, "</build></model>")?;
    Ok(written)
}

/// Its faces share their edges' vertices, as the format requires of a solid.
fn object(
    id: usize,
    portion: &Portion<'_>,
    instance: usize,
    rounded: &Rounded,
    palette: &[[u8; 4]],
    out: &mut dyn Write,
) -> Result<()> {
    let kind = if (0..rounded.faces.len()).all(|face| portion.is_in_closed_shell(face)) { "model" } else { "surface" };
    let color = |face: usize| palette.binary_search(&in_bytes(portion.color(instance, face).unwrap_or(GREY))).ok();
    let usual = color(0).map_or(String::new(), |index| format!(r#" pid="{PALETTE}" pindex="{index}""#));
    writeln!(out, r#"<object id="{id}" type="{kind}" name="{}"{usual}><mesh><vertices>"#, attribute(&portion.name))?;
    let corners: Vec<_> = rounded.triangles.as_flattened().iter().map(|&corner| rounded.points[corner]).collect();
    let (points, places) = distinct(&corners, |point| point.to_array().map(f32::to_bits));
    points.iter().try_for_each(|Vec3 { x, y, z }| writeln!(out, r#"<vertex x="{x:?}" y="{y:?}" z="{z:?}"/>"#))?;
    writeln!(out, "</vertices><triangles>")?;
    for (face, own) in rounded.faces.iter().enumerate() {
        let other = color(face).filter(|_| color(face) != color(0));
        let other = other.map_or(String::new(), |index| format!(r#" pid="{PALETTE}" p1="{index}""#));
        for [a, b, c] in &places.as_chunks().0[own.clone()] {
            writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"{other}/>"#)?;
        }
    }
    Ok(writeln!(out, "</triangles></mesh></object>")?)
}

/// XML cannot hold most control characters at all.
fn attribute(text: &str) -> String {
    escaped(&text.replace(|own: char| own.is_control() || ['\u{fffe}', '\u{ffff}'].contains(&own), " "))
}
