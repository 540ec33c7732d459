//! Specialises a shader for what is known of it, such as its degrees.
//!
//! Drivers keep an array in registers only if every index is a constant, and few unroll nests with
//! triangular bounds. So the `.wgsl` files are plain loops, and here:
//!
//! - a `for` loop with known bounds is repeated with its counter as a `const` (`loop` and `while` stay loops);
//! - any other `for` loop gets its test at the end, since some drivers run the whole body once more after a failed test;
//! - a `let` of a known integer or boolean becomes a `const`, and an `if` on a known condition keeps one branch;
//! - a function is copied for each set of known values of its `i32` and `bool` parameters, if it is called at all;
//! - `binomial` of known arguments is replaced by its value.
//!
//! It relies on the files' layout: one statement a line, a block's end indented like its start, no `else if` or
//! `continue`, and no loop that changes its own bounds.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use super::expression::{Known, Value, evaluate, is_name_char};
use crate::bernstein::binomials;

/// C(n, k), or 1 beyond the triangle, as `shaders/binomial.wgsl` has it.
pub(super) fn binomial(n: usize, k: usize) -> f64 {
    binomials(n).get(k).copied().unwrap_or(1.0)
}

/// Panics on a shader that breaks those rules. Tests unroll every one.
pub(super) fn unroll(source: &str) -> String {
    let lines: Vec<&str> = source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let mut unroller = Unroller::default();
    let (mut entry_points, mut at) = (vec![], 0);
    while let Some(&line) = lines.get(at) {
        if let Some((name, _)) = line.strip_prefix("fn ").and_then(|rest| rest.split_once('(')) {
            let end = block_end(&lines, at);
            let attributes = Some(lines[at - 1]).filter(|line| line.starts_with("@compute"));
            entry_points.extend(attributes.map(|_| name));
            unroller.functions.insert(name, (attributes.unwrap_or(""), &lines[at..end]));
            at = end;
        } else if !line.starts_with("@compute") {
            if let Some((name, value)) = binding(line, "const ", &unroller.globals) {
                unroller.globals.insert(name, value);
            }
            unroller.out += line;
            unroller.out += "\n";
        }
        at += 1;
    }
    for name in entry_points {
        unroller.instance(name, &[]);
    }
    unroller.out
}

#[derive(Default)]
struct Unroller<'a> {
    globals: Known<'a>,
    /// Each one's attributes, and its lines without the closing brace.
    functions: HashMap<&'a str, (&'a str, &'a [&'a str])>,
    written: HashSet<String>,
    out: String,
}

impl<'a> Unroller<'a> {
    /// Writes the copy of a function for the known values of its parameters, unless it is there, and gives its name.
    fn instance(&mut self, name: &str, values: &[Option<Value>]) -> String {
        let mut copy = name.to_string();
        for value in values.iter().filter(|_| values.iter().any(Option::is_some)) {
            copy += &value.map_or("_x".into(), |value| format!("_{value}").replace('-', "n"));
        }
        if !self.written.insert(copy.clone()) {
            return copy;
        }
        let (attributes, lines) = self.functions[name];
        let (parameters, rest) = arguments(&lines[0]["fn (".len() + name.len()..]);
        let (mut known, mut kept, mut body) = (self.globals.clone(), vec![], String::new());
        for (index, parameter) in parameters.into_iter().enumerate() {
            let name = parameter.split(':').next().unwrap_or(parameter);
            match values.get(index).copied().flatten() {
                Some(value) => define(name, value, &mut known, &mut body),
                None => kept.push(parameter),
            }
        }
        self.block(&lines[1..], known, &mut body);
        let _ = writeln!(self.out, "{attributes}\nfn {copy}({}){rest}\n{body}}}", kept.join(", "));
        copy
    }

    fn block(&mut self, lines: &'a [&'a str], mut known: Known<'a>, text: &mut String) {
        let mut at = 0;
        while let Some(line) = lines.get(at).map(|line| line.trim()) {
            let condition = line.strip_prefix("if ").and_then(|rest| evaluate(rest.strip_suffix('{')?, &known));
            if let Some((name, bounds)) = counter(line) {
                let end = block_end(lines, at);
                self.for_loop(name, bounds, &lines[at + 1..end], &known, text);
                at = end;
            } else if let Some(Value::Boolean(condition)) = condition {
                let middle = block_end(lines, at);
                let end = if lines[middle].trim() == "} else {" { block_end(lines, middle) } else { middle };
                let branch = if condition { at + 1..middle } else { (middle + 1).min(end)..end };
                if !branch.is_empty() {
                    *text += "{\n";
                    self.block(&lines[branch], known.clone(), text);
                    *text += "}\n";
                }
                at = end;
            } else if let Some((name, value)) = binding(line, "let ", &known) {
                define(name, value, &mut known, text);
            } else {
                *text += &self.with_calls(line, &known);
                *text += "\n";
                // Whatever it declares hides a known value of that name.
                if let Some(rest) = ["let ", "var "].iter().find_map(|start| line.strip_prefix(start)) {
                    known.remove(rest.split(|c| !is_name_char(c)).next().unwrap_or(rest));
                }
            }
            at += 1;
        }
    }

    fn for_loop(
        &mut self,
        name: &'a str,
        bounds: [&str; 2],
        body: &'a [&'a str],
        known: &Known<'a>,
        text: &mut String,
    ) {
        if let [Some(Value::Integer(start)), Some(Value::Integer(end))] = bounds.map(|bound| evaluate(bound, known)) {
            for value in start..end {
                let mut known = known.clone();
                *text += "{\n";
                define(name, Value::Integer(value), &mut known, text);
                self.block(body, known, text);
                *text += "}\n";
            }
            return;
        }
        let ([start, end], mut known) = (bounds.map(|bound| self.with_calls(bound, known)), known.clone());
        known.remove(name);
        let _ = writeln!(
            text,
            "{{\nvar {name} = {start};\nlet {name}_end = {end};\nif {name} < {name}_end {{\nloop {{\n{{"
        );
        self.block(body, known, text);
        let _ = writeln!(text, "}}\n{name}++;\nif {name} >= {name}_end {{\nbreak;\n}}\n}}\n}}\n}}");
    }

    /// `code` with each call of one of the shader's functions sent to the right copy.
    fn with_calls(&mut self, mut code: &str, known: &Known<'_>) -> String {
        let mut text = String::new();
        while let Some(open) = code.find('(') {
            let start = code[..open].trim_end_matches(is_name_char).len();
            let name = &code[start..open];
            if !self.functions.contains_key(name) {
                text += &code[..=open];
                code = &code[open + 1..];
                continue;
            }
            let (given, rest) = arguments(&code[open + 1..]);
            let values: Vec<_> = given.iter().map(|argument| evaluate(argument, known)).collect();
            let unknown = given.into_iter().zip(&values).filter(|(_, value)| value.is_none());
            let kept: Vec<_> = unknown.map(|(argument, _)| self.with_calls(argument, known)).collect();
            text += &code[..start];
            let _ = match (name, &values[..]) {
                ("binomial", &[Some(Value::Integer(n)), Some(Value::Integer(k))]) => {
                    write!(text, "{:?}", binomial(n as usize, k as usize))
                }
                _ => write!(text, "{}({})", self.instance(name, &values), kept.join(", ")),
            };
            code = rest;
        }
        text + code
    }
}

fn define<'a>(name: &'a str, value: Value, known: &mut Known<'a>, text: &mut String) {
    known.insert(name, value);
    let _ = writeln!(text, "const {name} = {value};");
}

/// The line that closes the block which line `start` opens.
fn block_end(lines: &[&str], start: usize) -> usize {
    let close = format!("{}}}", &lines[start][..lines[start].len() - lines[start].trim_start().len()]);
    (start + 1..lines.len()).find(|&at| lines[at].starts_with(&close)).expect("a block is not closed")
}

/// The name and value in `keyword name = value;`, if the value is known.
fn binding<'a>(line: &'a str, keyword: &str, known: &Known<'_>) -> Option<(&'a str, Value)> {
    let (name, value) = line.strip_prefix(keyword)?.strip_suffix(';')?.split_once(" = ")?;
    Some((name, evaluate(value, known)?))
}

/// The counter and its bounds in `for (var name = start; name < end; name++) {`.
fn counter(line: &str) -> Option<(&str, [&str; 2])> {
    let (first, second) =
        line.strip_prefix("for (var ")?.strip_suffix("++) {")?.rsplit_once("; ")?.0.split_once("; ")?;
    let ((name, start), (_, end)) = (first.split_once(" = ")?, second.split_once(" < ")?);
    Some((name, [start, end]))
}

/// The list that `text` starts with, and what follows its closing parenthesis.
fn arguments(text: &str) -> (Vec<&str>, &str) {
    let (mut list, mut start, mut depth) = (vec![], 0, 0);
    for (at, c) in text.char_indices() {
        if depth == 0 && matches!(c, ',' | ')') {
            list.extend(Some(text[start..at].trim()).filter(|argument| !argument.is_empty()));
            start = at + 1;
            if c == ')' {
                break;
            }
        }
        depth += i32::from(c == '(') - i32::from(c == ')');
    }
    (list, &text[start..])
}
