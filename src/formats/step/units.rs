//! The units of a representation's context.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::file::File;
use super::record::{Id, Record};
use crate::Result;
use crate::formats::limits::MAX_NESTING;

#[derive(Clone, Copy, Debug)]
pub(super) struct Units {
    /// The file's unit of length, in the unit that the caller wants.
    pub length: f64,
    /// Radians in one unit of angle.
    pub angle: f64,
}

const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

/// The millimetres or radians of the converted units whose names leave no doubt.
const WELL_KNOWN: [(&str, f64); 5] =
    [("INCH", 25.4), ("FOOT", 304.8), ("YARD", 914.4), ("DEGREE", DEGREE), ("DEGREES", DEGREE)];

const DEGREE: f64 = 1f64.to_radians();

/// The units of a file's contexts.
pub(super) struct Contexts<'a> {
    file: &'a File<'a>,
    /// For what states no units: those of the first context that can be read, or else millimetres and radians.
    pub default: Result<Units>,
    known: FxHashMap<Id, Result<Units>>,
    has_angles: OnceCell<bool>,
}

impl<'a> Contexts<'a> {
    /// `assigning` are the contexts that assign units.
    pub fn new(file: &'a File<'a>, assigning: impl Iterator<Item = Id>) -> Self {
        let default = Ok(Units::standard(file));
        let mut contexts = Self { file, default, known: FxHashMap::default(), has_angles: OnceCell::new() };
        let mut found = assigning.map(|id| contexts.read(id));
        if let Some(first) = found.next() {
            contexts.default = first.or_else(|error| found.find_map(Result::ok).ok_or(error));
        }
        contexts
    }

    /// The units that `context` assigns, and the default ones where it assigns none.
    pub fn units(&mut self, context: Id) -> Result<Units> {
        if !self.known.contains_key(&context) {
            self.known.insert(context, self.read(context));
        }
        self.known[&context].clone()
    }

    fn read(&self, context: Id) -> Result<Units> {
        let (file, context) = (self.file, self.file.record(context)?);
        if !context.is("GLOBAL_UNIT_ASSIGNED_CONTEXT") {
            return self.default.clone();
        }
        let listed = context.fields("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2).list(0)?;
        let (mut length, mut angle, mut unknown) = (None, None, None);
        for index in 0..listed.values.len() {
            match listed.reference(index).and_then(|id| file.record(id)) {
                Ok(unit) if is_unit_of(&unit, "LENGTH_UNIT", "METRE") => length = Some(size(&unit, 3, 0, file)?),
                Ok(unit) if is_unit_of(&unit, "PLANE_ANGLE_UNIT", "RADIAN") => angle = Some(size(&unit, 0, 0, file)),
                Ok(_) => {}
                Err(error) => unknown = Some(error),
            }
        }
        // A unit that cannot be read matters only if it may be one that the geometry is in.
        let otherwise = self.default.as_ref().map_or(Units::standard(file), |units| *units);
        let length = match (length, &unknown) {
            (Some(millimetres), _) => millimetres / file.reading.options.units.millimetres(),
            (None, Some(error)) => return Err(error.clone()),
            (None, None) => otherwise.length,
        };
        let angle = match angle.or(unknown.map(Err)) {
            // Files round a degree to as few as five digits, which would leave a turn open.
            Some(Ok(angle)) if (angle / DEGREE - 1.0).abs() < 1e-3 => DEGREE,
            Some(Ok(angle)) => angle,
            Some(Err(error)) if self.has_angles() => return Err(error),
            _ => otherwise.angle,
        };
        Ok(Units { length, angle })
    }

    fn has_angles(&self) -> bool {
        const WITH_ANGLES: [&str; 3] = ["CONICAL_SURFACE", "TRIMMED_CURVE", "RECTANGULAR_TRIMMED_SURFACE"];
        *self.has_angles.get_or_init(|| !self.file.find(|name| WITH_ANGLES.contains(&name)).is_empty())
    }
}

impl Units {
    /// Millimetres and radians.
    pub fn standard(file: &File) -> Self {
        Self { length: 1.0 / file.reading.options.units.millimetres(), angle: 1.0 }
    }
}

/// The kilograms for each cubic millimetre in a derived unit of density. Its exponents are not read, since many files
/// have them wrong.
pub(super) fn of_density(unit: &Record, file: &File) -> Result<f64> {
    let (mut grams, mut millimetres) = (None, None);
    for element in unit.fields("DERIVED_UNIT", 0).references(0)? {
        let own = file.record(file.record(element)?.fields("DERIVED_UNIT_ELEMENT", 0).reference(0)?)?;
        if is_unit_of(&own, "MASS_UNIT", "GRAM") {
            grams = Some(size(&own, 0, 0, file)?);
        } else if is_unit_of(&own, "LENGTH_UNIT", "METRE") {
            millimetres = Some(size(&own, 3, 0, file)?);
        }
    }
    let both = grams.zip(millimetres).ok_or_else(|| unit.invalid("the unit is not made of a mass and a length"));
    both.map(|(grams, millimetres)| grams / 1000.0 / millimetres.powi(3))
}

fn is_unit_of(unit: &Record, kind: &str, si_name: &str) -> bool {
    unit.is(kind) || unit.own("SI_UNIT").enumeration(1) == Some(si_name)
}

/// The size of a unit in SI units, times 10 to the `power`.
fn size(unit: &Record, power: i32, depth: usize, file: &File) -> Result<f64> {
    if unit.is("CONVERSION_BASED_UNIT") {
        return converted_size(unit, power, depth, file).or_else(|error| {
            let name = unit.own("CONVERSION_BASED_UNIT").text(0).unwrap_or_default();
            WELL_KNOWN.iter().find(|known| known.0.eq_ignore_ascii_case(&name)).map(|known| known.1).ok_or(error)
        });
    }
    if !unit.is("SI_UNIT") {
        return Err(unit.invalid("the unit is neither an SI unit nor converted from one"));
    }
    let prefix = match unit.own("SI_UNIT").enumeration(0) {
        // OpenVSP spells out that there is no prefix.
        None | Some("UNSET" | "NONE") => 0,
        Some(prefix) => {
            PREFIXES.iter().find(|(name, _)| *name == prefix).ok_or_else(|| unit.invalid("the prefix is not SI"))?.1
        }
    };
    Ok(10f64.powi(prefix + power))
}

fn converted_size(unit: &Record, power: i32, depth: usize, file: &File) -> Result<f64> {
    if depth > MAX_NESTING {
        return Err(unit.invalid("the unit is converted from itself: its references form a cycle"));
    }
    let measure = file.record(unit.own("CONVERSION_BASED_UNIT").reference(1)?)?;
    let fields = measure.fields("MEASURE_WITH_UNIT", 0);
    let size = fields.number(0)? * size(&file.record(fields.reference(1)?)?, power, depth + 1, file)?;
    if size > 0.0 && size.is_finite() { Ok(size) } else { Err(unit.invalid("a unit's size must be positive")) }
}
