//! Wavefront OBJ free-form curves and surfaces.
//!
//! `cstype` and `deg` set a state that lasts until they are given again. An element starts with
//! `curv` or `surf`, takes its knots from `parm`, and is closed by `end`. Vertices are Cartesian
//! with an optional weight, and a surface lists them with u running fastest.

use std::borrow::Cow;

use glam::DVec4;

use super::obj_trims::{TrimLoop, boundary, place};
use super::reading::Reading;
use super::text::{Lines, number, quoted, uncommented};
use crate::brep::{Budget, Path};
use crate::geometry::bezier::check_degree;
use crate::model::node::Node;
use crate::{Error, Knots, NurbsCurve, NurbsSurface, Result};

pub(super) fn read(text: &str, reading: &Reading) -> Result<Vec<Node>> {
    let mut file = Obj { node: reading.node(Vec::new()), ..Obj::default() };
    let mut lines = Lines::new(text);
    while let Some((line, statement)) = next_statement(&mut lines) {
        let mut words = statement.split_whitespace();
        match words.next().unwrap_or("") {
            "end" => file.close(reading)?,
            keyword @ ("bzp" | "bsp") => {
                file.old_patch(keyword, words, line, reading).map_err(|error| error.at(format!("line {line}")))?
            }
            keyword @ ("cdc" | "cdp") => {
                file.elements += 1;
                let cause =
                    format!("`{keyword}` is a cardinal spline, which is not supported, only bspline and bezier");
                reading.skip(Error::invalid(cause).at(format!("line {line}")))?;
            }
            keyword => file.statement(keyword, words, line).map_err(|error| error.at(format!("line {line}")))?,
        }
    }
    if let Some(element) = &file.open {
        return Err(Error::invalid("the file ends before this element's `end`").at(format!("line {}", element.line)));
    }
    if let Some((line, count)) = file.polygons {
        if file.elements == 0 {
            return Err(Error::invalid("the file has only polygons and no curved geometry: export it as NURBS"));
        }
        let cause = format!("polygons are not curved geometry, and the file has {count} from here on");
        reading.skip(Error::invalid(cause).at(format!("line {line}")))?;
    }
    Ok(vec![file.node])
}

/// The next line, joined to those that a final backslash continues it on.
fn next_statement<'a>(lines: &mut Lines<'a>) -> Option<(usize, Cow<'a, str>)> {
    let (line, text) = lines.next()?;
    let mut statement = Cow::Borrowed(uncommented(text));
    while statement.ends_with('\\') {
        let joined = statement.to_mut();
        joined.pop();
        joined.push(' ');
        joined.push_str(lines.next().map_or("", |(_, text)| uncommented(text)));
    }
    Some((line, statement))
}

#[derive(Clone, Copy, PartialEq)]
enum Basis {
    Bezier,
    BSpline,
    Unsupported(&'static str),
}

#[derive(Default)]
struct Obj {
    vertices: Vec<DVec4>,
    basis: Option<Basis>,
    rational: bool,
    degrees: Vec<usize>,
    open: Option<Element>,
    elements: usize,
    /// The line of the first polygon or polyline, and how many there are.
    polygons: Option<(usize, usize)>,
    node: Node,
    /// The points of `vp`, with z = 0, and the curves of `curv2`. A fault in either matters only to a loop that is used.
    plane_points: Vec<Result<DVec4>>,
    plane_curves: Vec<Result<(Knots, Vec<DVec4>)>>,
}

struct Element {
    line: usize,
    /// One for a curve and two for a surface. A trimming curve has none.
    ranges: Vec<[f64; 2]>,
    controls: Vec<DVec4>,
    parameters: [Vec<f64>; 2],
    loops: Vec<TrimLoop>,
    /// What is wrong with a trimming curve's points.
    fault: Option<Error>,
}

impl Obj {
    fn statement<'a>(&mut self, keyword: &str, mut words: impl Iterator<Item = &'a str>, line: usize) -> Result<()> {
        match keyword {
            "v" => self.vertices.push(match words.map(number).collect::<Result<Vec<_>>>()?[..] {
                [x, y, z, w] => DVec4::new(x, y, z, w),
                // Three or four more numbers are a colour.
                [x, y, z] | [x, y, z, _, _, _] | [x, y, z, _, _, _, _] => DVec4::new(x, y, z, 1.0),
                _ => return Err(Error::invalid("a vertex is x, y, z and an optional weight")),
            }),
            "cstype" => {
                let first = words.next();
                self.rational = first == Some("rat");
                self.basis = Some(basis(if self.rational { words.next() } else { first }.unwrap_or(""))?);
            }
            "deg" => {
                let degree =
                    |word: &str| word.parse().map_err(|_| Error::invalid(format!("{} is not a degree", quoted(word))));
                self.degrees = words.map(degree).collect::<Result<_>>()?;
            }
            "vp" => self.plane_points.push(words.map(number).collect::<Result<Vec<_>>>().and_then(|values| {
                match values[..] {
                    [u, v] => Ok(DVec4::new(u, v, 0.0, 1.0)),
                    [u, v, weight] => Ok(DVec4::new(u, v, 0.0, weight)),
                    _ => Err(Error::invalid("a point of a trimming curve is u, v and an optional weight")
                        .at(format!("line {line}"))),
                }
            })),
            "curv2" => {
                self.start(0, std::iter::empty(), line)?;
                match words.map(|word| self.plane_point(word)).collect() {
                    Ok(controls) => self.element(keyword)?.controls = controls,
                    Err(error) => self.element(keyword)?.fault = Some(error),
                }
            }
            "curv" => self.start(1, words, line)?,
            "surf" => self.start(2, words, line)?,
            "parm" => {
                let direction = words.next().and_then(|word| ["u", "v"].iter().position(|name| *name == word));
                let direction = direction.ok_or_else(|| Error::invalid("`parm` is followed by u or v"))?;
                self.element(keyword)?.parameters[direction] = words.map(number).collect::<Result<_>>()?;
            }
            "trim" | "hole" => {
                let (words, defined) = (words.map(str::to_owned).collect(), self.plane_curves.len());
                self.element(keyword)?.loops.push(TrimLoop { is_hole: keyword == "hole", words, defined, line });
            }
            "f" | "fo" | "l" => self.polygons.get_or_insert((line, 0)).1 += 1,
            "call" => return Err(Error::invalid("`call` includes another file, which is not supported")),
            _ => {}
        }
        Ok(())
    }

    fn element(&mut self, keyword: &str) -> Result<&mut Element> {
        self.open.as_mut().ok_or_else(|| Error::invalid(format!("`{keyword}` is outside any `curv` or `surf`")))
    }

    fn start<'a>(&mut self, directions: usize, mut words: impl Iterator<Item = &'a str>, line: usize) -> Result<()> {
        if let Some(element) = &self.open {
            return Err(Error::invalid(format!("the element on line {} has no `end`", element.line)));
        }
        let mut limit = || number(words.next().ok_or_else(|| Error::invalid("the parameter range is missing"))?);
        let ranges = (0..directions).map(|_| Ok([limit()?, limit()?])).collect::<Result<_>>()?;
        let controls = words.map(|word| self.vertex(word)).collect::<Result<_>>()?;
        self.open =
            Some(Element { line, ranges, controls, parameters: Default::default(), loops: Vec::new(), fault: None });
        Ok(())
    }

    /// The vertex of a `v/vt/vn` reference. A negative number counts back from the latest.
    fn vertex(&self, reference: &str) -> Result<DVec4> {
        let count = self.vertices.len();
        let index = place(reference.split('/').next().unwrap_or(""), count);
        let vertex = index.and_then(|index| self.vertices.get(index)).ok_or_else(|| {
            Error::invalid(format!("there is no vertex {}: {count} are defined so far", quoted(reference)))
        })?;
        Ok(if self.rational { *vertex } else { vertex.with_w(1.0) })
    }

    fn plane_point(&self, word: &str) -> Result<DVec4> {
        let point = place(word, self.plane_points.len()).and_then(|index| self.plane_points.get(index));
        let point = point.ok_or_else(|| Error::invalid(format!("there is no `vp` {}", quoted(word))))?.clone()?;
        Ok(if self.rational { point } else { point.with_w(1.0) })
    }

    fn close(&mut self, reading: &Reading) -> Result<()> {
        let Some(element) = self.open.take() else { return Ok(()) };
        let place = format!("line {}", element.line);
        if element.ranges.is_empty() {
            let knots = element.fault.clone().map_or_else(|| self.knots(&element, 0), Err);
            self.plane_curves.push(knots.map(|knots| (knots, element.controls)).map_err(|error| error.at(place)));
            return Ok(());
        }
        self.elements += 1;
        if let Some(Basis::Unsupported(name)) = self.basis {
            return reading
                .skip(Error::invalid(format!("`cstype {name}` is not supported, only bspline and bezier")).at(place));
        }
        self.node.trimmed_faces += usize::from(!element.loops.is_empty());
        self.add(element, reading).map_err(|error| error.at(place))
    }

    fn add(&mut self, element: Element, reading: &Reading) -> Result<()> {
        let (entity, u) = (element.line as u64, self.knots(&element, 0)?);
        if element.ranges.len() == 1 {
            self.node.pieces.extend(reading.curve_pieces(&NurbsCurve::new(u, element.controls)?, entity)?);
            return Ok(());
        }
        let v = self.knots(&element, 1)?;
        let (rows, columns, given) = (u.point_count(), v.point_count(), element.controls.len());
        if rows.checked_mul(columns) != Some(given) {
            return Err(Error::invalid(format!("the degrees and knots take {rows}×{columns} vertices, not {given}")));
        }
        let controls = (0..given).map(|k| element.controls[k % columns * rows + k / columns]).collect();
        let curve = |index: usize, [start, end]: [f64; 2]| {
            let path = |(knots, controls): (Knots, Vec<DVec4>)| {
                reading.spend(controls.len())?;
                Path::of_spline(&NurbsCurve::new(knots.restricted(start, end)?, controls)?, reading)
            };
            self.plane_curves.get(index).map(|curve| curve.clone().and_then(path))
        };
        let surface = NurbsSurface::new([u, v], controls)?;
        reading.add_spline(&mut self.node, &surface, entity, || boundary(&element.loops, curve))
    }

    /// A bicubic Bézier or uniform B-spline patch of the format's first edition, which lists the rows from the top.
    fn old_patch<'a>(
        &mut self,
        keyword: &str,
        words: impl Iterator<Item = &'a str>,
        line: usize,
        reading: &Reading,
    ) -> Result<()> {
        let listed = words.map(|word| Ok(self.vertex(word)?.with_w(1.0))).collect::<Result<Vec<_>>>()?;
        if listed.len() != 16 {
            return Err(Error::invalid(format!("`{keyword}` takes 16 vertices, not {}", listed.len())));
        }
        let knots = Knots::new(3, (0..8).map(|k| f64::from(if keyword == "bzp" { k / 4 } else { k - 3 })))?;
        let controls = (0..16).map(|k| listed[4 * (3 - k % 4) + k / 4]).collect();
        let surface = NurbsSurface::new([knots.clone(), knots], controls)?;
        self.elements += 1;
        reading.add_spline(&mut self.node, &surface, line as u64, || Ok(Default::default()))
    }

    fn knots(&self, element: &Element, direction: usize) -> Result<Knots> {
        let name = ["u", "v"][direction];
        let basis = self.basis.ok_or_else(|| Error::invalid("no `cstype` comes before this element"))?;
        if let Basis::Unsupported(name) = basis {
            return Err(Error::invalid(format!("`cstype {name}` is not supported")));
        }
        let degree = *self
            .degrees
            .get(direction)
            .ok_or_else(|| Error::invalid(format!("no `deg` gives the degree in {name}")))?;
        check_degree(degree)?;
        let values = &element.parameters[direction];
        let knots = match values[..] {
            [] => return Err(Error::invalid(format!("`parm {name}` is missing"))),
            // These are the ends of the Bézier segments.
            [first, .., last] if basis == Basis::Bezier => {
                let repeated = values.iter().flat_map(|&value| std::iter::repeat_n(value, degree));
                Knots::new(degree, [first].into_iter().chain(repeated).chain([last]))
            }
            _ => Knots::new(degree, values.iter().copied()),
        };
        let [start, end] = element.ranges.get(direction).copied().unwrap_or([f64::MIN, f64::MAX]);
        knots
            .and_then(|knots| knots.restricted(start.min(end), start.max(end)))
            .map_err(|e| e.at(format!("parm {name}")))
    }
}

fn basis(name: &str) -> Result<Basis> {
    match name {
        "bezier" => Ok(Basis::Bezier),
        "bspline" => Ok(Basis::BSpline),
        _ => match ["bmatrix", "cardinal", "taylor"].into_iter().find(|known| *known == name) {
            Some(known) => Ok(Basis::Unsupported(known)),
            None => Err(Error::invalid(format!("{} is not a `cstype`", quoted(name)))),
        },
    }
}
