//! The JSON of geomdl (NURBS-Python) and of the tools that imitate it.
//!
//! Points are Cartesian, with v running fastest, and the weights are a list of their own. The
//! imitations leave out fields, give `data` as one object, or nest the lists by row.
//!
//! A trim is a closed spline, a polygon or a container of curves, in the surface's parameters. geomdl cuts away what is
//! inside one, unless it is `reversed`, which older files call `sense`.

use glam::DVec3;
use serde_json::Value;

use super::reading::Reading;
use super::text::{Lines, quoted};
use crate::brep::{Boundary, Budget, Path};
use crate::model::node::Node;
use crate::{Error, Knots, NurbsCurve, NurbsSurface, Result};

pub(super) fn read(text: &str, reading: &Reading) -> Result<Vec<Node>> {
    let root: Value = serde_json::from_str(text).map_err(|error| syntax_error(&error, text))?;
    let shape = root.get("shape").ok_or_else(|| Error::invalid("this is not geomdl's JSON: it has no \"shape\""))?;
    let items = one_or_many(field(shape, "data")?);
    if let Some(count) = shape["count"].as_u64().filter(|&count| count != items.len() as u64) {
        return Err(Error::invalid(format!("\"count\" is {count}, but \"data\" holds {}", items.len())));
    }

    let mut node = reading.node(Vec::new());
    for (item, index) in items.iter().zip(0..) {
        if item.get("degree_w").is_some() {
            let cause = "a spline volume cannot be analysed, only curves and surfaces";
            reading.skip(Error::invalid(cause).at(format!("volume {index}")))?;
        } else if item.get("degree_u").is_some() || (shape["type"] == "surface" && item.get("degree").is_none()) {
            surface(item)
                .and_then(|surface| reading.add_spline(&mut node, &surface, index, || boundary(item, reading)))
                .map_err(|error| error.at(format!("surface {index}")))?;
            node.trimmed_faces += usize::from(!trims_of(item).is_empty());
        } else {
            let segments = curve(item).and_then(|curve| reading.curve_pieces(&curve, index));
            node.pieces.extend(segments.map_err(|error| error.at(format!("curve {index}")))?);
        }
    }
    Ok(vec![node])
}

fn syntax_error(error: &serde_json::Error, text: &str) -> Error {
    let line = Lines::new(text).nth(error.line().saturating_sub(1)).map_or("", |(_, line)| line);
    let rest = line.get(error.column().saturating_sub(1)..).unwrap_or("");
    // Python writes these words, although JSON does not have them.
    match ["NaN", "Infinity"].into_iter().find(|word| rest.starts_with(word)) {
        Some(word) => Error::invalid(format!("{word} is not a finite number")).at(format!(
            "line {} column {}",
            error.line(),
            error.column()
        )),
        None if error.is_eof() => Error::invalid(format!("the file is cut short: {error}")),
        None => Error::invalid(format!("the JSON is not valid: {error}")),
    }
}

fn curve(item: &Value) -> Result<NurbsCurve> {
    let knots = knots(item, "")?;
    let (points, weights) = controls(item)?;
    NurbsCurve::from_cartesian(knots, points, weights)
}

fn surface(item: &Value) -> Result<NurbsSurface> {
    let knots = [knots(item, "_u")?, knots(item, "_v")?];
    let (points, weights) = controls(item)?;
    NurbsSurface::from_cartesian(knots, points, weights)
}

/// The knots of the direction whose fields end in `suffix`.
fn knots(item: &Value, suffix: &str) -> Result<Knots> {
    let [degree, vector, size] = ["degree", "knotvector", "size"].map(|name| format!("{name}{suffix}"));
    let knots = Knots::new(whole_number(item, &degree)?, numbers(item, &vector)?).map_err(|error| error.at(&vector))?;
    if item.get(&size).is_some() {
        let (given, wanted) = (whole_number(item, &size)?, knots.point_count());
        if given != wanted {
            return Err(Error::invalid(format!("\"{size}\" is {given}, but the degree and knots take {wanted}")));
        }
    }
    Ok(knots)
}

fn controls(item: &Value) -> Result<(Vec<DVec3>, Vec<f64>)> {
    let controls = field(item, "control_points")?;
    let listed = list(controls, "points")?;
    let by_row = listed.first().is_some_and(|row| row[0].is_array());
    let points = listed.iter().flat_map(|entry| if by_row { one_or_many(entry) } else { std::slice::from_ref(entry) });
    let points = points.enumerate().map(|(k, value)| point(value).map_err(|e| e.at(format!("control point {k}"))));
    let points = points.collect::<Result<Vec<_>>>()?;
    let weights = if controls["weights"].is_null() { vec![1.0; points.len()] } else { numbers(controls, "weights")? };
    Ok((points, weights))
}

/// The imitations put them beside the control points.
fn trims_of(surface: &Value) -> &[Value] {
    let listed = [surface, &surface["control_points"]].map(|item| item["trims"].get("data").unwrap_or(&item["trims"]));
    listed.into_iter().filter_map(Value::as_array).find(|trims| !trims.is_empty()).map_or(&[], Vec::as_slice)
}

fn boundary(surface: &Value, reading: &Reading) -> Result<Boundary> {
    let is_set = |flag: &Value| *flag == true || *flag == 1;
    // A bare list of curves is a loop from a CAD face, as is one with a `loop_type`, which is 1 for the outer loop.
    let keeps_inside =
        |trim: &Value| trim.is_array() || ["reversed", "sense", "loop_type"].iter().any(|name| is_set(&trim[name]));
    let trims = trims_of(surface);
    let ring = |(index, trim)| paths(trim, reading).map_err(|error| error.at(format!("trim {index}")));
    let loops = trims.iter().enumerate().map(ring).collect::<Result<_>>()?;
    Ok(Boundary::of_trims(loops, !trims.is_empty() && !trims.iter().any(keeps_inside)))
}

/// The JSON parser limits the depth.
fn paths(trim: &Value, reading: &Reading) -> Result<Vec<Path>> {
    if let Some(members) = trim.as_array().or(trim["data"].as_array()) {
        return Ok(members.iter().map(|member| paths(member, reading)).collect::<Result<Vec<_>>>()?.concat());
    }
    let trim = trim.get("data").unwrap_or(trim);
    Ok(vec![if trim.get("control_points").is_some() {
        Path::of_spline(&curve(trim)?, reading)?
    } else if trim.get("points").is_some() {
        let mut corners = list(trim, "points")?.iter().map(point).collect::<Result<Vec<_>>>()?;
        corners.extend(corners.first().copied().filter(|first| Some(first) != corners.last()));
        Path::polyline(&corners)
    } else if trim.get("direction").is_some() {
        Path::polyline(&[point(field(trim, "start_point")?)?, point(field(trim, "end_point")?)?])
    } else {
        return Err(Error::invalid("it is not a spline, a polygon, a line or a container of them"));
    }])
}

fn point(value: &Value) -> Result<DVec3> {
    match one_or_many(value) {
        [x, y] => Ok(DVec3::new(number(x)?, number(y)?, 0.0)),
        [x, y, z] => Ok(DVec3::new(number(x)?, number(y)?, number(z)?)),
        other => Err(Error::invalid(format!("a point has 2 or 3 coordinates, not {}", other.len()))),
    }
}

fn one_or_many(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn field<'a>(object: &'a Value, name: &str) -> Result<&'a Value> {
    object.get(name).ok_or_else(|| Error::invalid(format!("\"{name}\" is missing")))
}

fn list<'a>(object: &'a Value, name: &str) -> Result<&'a Vec<Value>> {
    field(object, name)?.as_array().ok_or_else(|| Error::invalid(format!("\"{name}\" is not a list")))
}

fn numbers(object: &Value, name: &str) -> Result<Vec<f64>> {
    list(object, name)?.iter().flat_map(one_or_many).map(|value| number(value).map_err(|e| e.at(name))).collect()
}

fn number(value: &Value) -> Result<f64> {
    value.as_f64().ok_or_else(|| Error::invalid(format!("{} is not a number", quoted(&value.to_string()))))
}

fn whole_number(object: &Value, name: &str) -> Result<usize> {
    match number(field(object, name)?).map_err(|error| error.at(name))? {
        value if value >= 0.0 && value.fract() == 0.0 => Ok(value as usize),
        value => Err(Error::invalid(format!("\"{name}\" is {value}, not a whole number"))),
    }
}
