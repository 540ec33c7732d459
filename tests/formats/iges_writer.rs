//! Writes small IGES files.

use std::fmt::{Display, Write};

use hodograph::glam::{DAffine3, DVec3};

/// The entities so far. Each method adds one, and returns its pointer.
#[derive(Default)]
pub struct Iges {
    directory: String,
    parameters: String,
    entities: usize,
    lines: usize,
}

pub fn numbers(values: impl IntoIterator<Item = f64>) -> String {
    values.into_iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(",")
}

pub fn coordinates(points: impl IntoIterator<Item = DVec3>) -> String {
    numbers(points.into_iter().flat_map(|point| point.to_array()))
}

impl Iges {
    pub fn add(&mut self, kind: u32, parameters: impl Display) -> usize {
        self.add_with(kind, 0, 0, parameters)
    }

    pub fn add_with(&mut self, kind: u32, form: i32, matrix: usize, parameters: impl Display) -> usize {
        let (pointer, first) = (2 * self.entities + 1, self.lines + 1);
        let mut lines = vec![String::new()];
        for field in format!("{kind},{parameters};").split_inclusive(',') {
            match lines.last_mut() {
                Some(line) if line.len() + field.len() <= 64 => line.push_str(field),
                _ => lines.push(field.to_owned()),
            }
        }
        for line in &lines {
            self.lines += 1;
            writeln!(self.parameters, "{line:64}{pointer:8}P{:7}", self.lines).unwrap();
        }
        writeln!(self.directory, "{kind:8}{first:8}{:32}{matrix:8}{:8}00000000D{pointer:7}", "", "").unwrap();
        writeln!(self.directory, "{kind:8}{:16}{:8}{form:8}{:32}D{:7}", "", lines.len(), "", pointer + 1).unwrap();
        self.entities += 1;
        pointer
    }

    /// A type 124 that is itself transformed by `outer`.
    pub fn matrix(&mut self, map: DAffine3, outer: usize) -> usize {
        let rows = (0..3).flat_map(|k| map.matrix3.row(k).extend(map.translation[k]).to_array());
        self.add_with(124, 0, outer, numbers(rows))
    }

    pub fn line(&mut self, start: DVec3, end: DVec3) -> usize {
        self.add(110, coordinates([start, end]))
    }

    /// An arc about the origin of `frame`.
    pub fn arc(&mut self, frame: DAffine3, radius: f64, angles: [f64; 2]) -> usize {
        let matrix = self.matrix(frame, 0);
        let ends = angles.into_iter().flat_map(|angle| [radius * angle.cos(), radius * angle.sin()]);
        self.add_with(100, 0, matrix, format!("0,0,0,{}", numbers(ends)))
    }

    /// A polynomial type 128 with knots 0, 1, 2..., over its whole range.
    pub fn uniform_surface(&mut self, degree: usize, count: usize, point: impl Fn(usize, usize) -> DVec3) -> usize {
        let knots = numbers((0..=count + degree).map(|k| k as f64));
        let weights = numbers(vec![1.0; count * count]);
        let points = coordinates((0..count * count).map(|k| point(k % count, k / count)));
        let (last, range) = (count - 1, format!("{degree},{count}"));
        self.add(
            128,
            format!("{last},{last},{degree},{degree},0,0,1,0,0,{knots},{knots},{weights},{points},{range},{range}"),
        )
    }

    /// A type 144 whose outer boundary is made of `curves`.
    pub fn trimmed(&mut self, surface: usize, curves: &[usize]) -> usize {
        let listed: Vec<_> = curves.iter().map(usize::to_string).collect();
        let composite = self.add(102, format!("{},{}", curves.len(), listed.join(",")));
        let boundary = self.add(142, format!("0,{surface},0,{composite},2"));
        self.add(144, format!("{surface},1,0,{boundary}"))
    }

    /// The file, in millimetres.
    pub fn text(&self) -> String {
        self.text_in("1.,2,2HMM")
    }

    /// The file with this scale, unit flag and unit name.
    pub fn text_in(&self, units: &str) -> String {
        let global = format!("1H,,1H;,4Hpart,8Hpart.igs,,,32,38,6,308,15,,{units},1,1.;");
        let counts = format!("S      1G      1D{:7}P{:7}", 2 * self.entities, self.lines);
        format!("{:72}S      1\n{global:72}G      1\n{}{}{counts:72}T      1\n", "", self.directory, self.parameters)
    }
}
