//! Turns a shader's loops into straight-line code for one degree.
//!
//! Drivers keep an array in registers only if every index is a constant, and few unroll nests with
//! triangular bounds. So the `.wgsl` files are plain loops, which run as they are for any degree, and
//! this specialises them:
//!
//! - a `for` loop is repeated with its counter as a `const` (`loop` stays a loop);
//! - a `let` of known integers becomes a `const`, and an `if` on them keeps one branch;
//! - a function is copied for each set of values of its `i32` parameters;
//! - `binomial` is replaced by its value.
//!
//! It relies on the files' layout: one statement a line, and a block's end indented like its start.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use super::expression::{Known, evaluate, is_name_char};
use crate::geometry::bernstein::binomials;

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
    /// Writes the copy of a function for these values, unless it is there, and gives its name.
    fn instance(&mut self, name: &str, values: &[i64]) -> String {
        let copy = values.iter().fold(name.to_string(), |copy, value| format!("{copy}_{value}"));
        if !self.written.insert(copy.clone()) {
            return copy;
        }
        let (attributes, lines) = self.functions[name];
        let (parameters, rest) = arguments(&lines[0]["fn (".len() + name.len()..]);
        let kept: Vec<_> = parameters.iter().copied().filter(|parameter| integer(parameter).is_none()).collect();
        let mut text = format!("{attributes}\nfn {copy}({}){rest}\n", kept.join(", "));
        let mut known = self.globals.clone();
        for (name, &value) in parameters.into_iter().filter_map(integer).zip(values) {
            known.insert(name, value);
            let _ = writeln!(text, "const {name} = {value};");
        }
        self.block(&lines[1..], known, &mut text);
        self.out += &text;
        self.out += "}\n";
        copy
    }

    fn block(&mut self, lines: &'a [&'a str], mut known: Known<'a>, text: &mut String) {
        let mut at = 0;
        while let Some(line) = lines.get(at).map(|line| line.trim()) {
            let condition = line.strip_prefix("if ").and_then(|rest| evaluate(rest.strip_suffix('{')?, &known));
            if let Some(header) = line.strip_prefix("for (var ") {
                let end = block_end(lines, at);
                let (name, range) = counter(header, &known).unwrap_or_else(|| panic!("cannot unroll `{line}`"));
                for value in range {
                    let _ = writeln!(text, "{{ const {name} = {value};");
                    self.block(&lines[at + 1..end], known.clone().into_iter().chain([(name, value)]).collect(), text);
                    *text += "}\n";
                }
                at = end;
            } else if let Some(condition) = condition {
                let middle = block_end(lines, at);
                let end = if lines[middle].trim() == "} else {" { block_end(lines, middle) } else { middle };
                *text += "{\n";
                let branch = if condition == 0 { (middle + 1).min(end)..end } else { at + 1..middle };
                self.block(&lines[branch], known.clone(), text);
                *text += "}\n";
                at = end;
            } else if let Some((name, value)) = binding(line, "let ", &known) {
                known.insert(name, value);
                let _ = writeln!(text, "const {}", &line["let ".len()..]);
            } else {
                *text += &self.with_calls(line, &known);
                *text += "\n";
            }
            at += 1;
        }
    }

    /// `code` with each call of one of the shader's functions sent to the right copy.
    fn with_calls(&mut self, mut code: &str, known: &Known<'_>) -> String {
        let mut text = String::new();
        while let Some(open) = code.find('(') {
            let start = code[..open].trim_end_matches(is_name_char).len();
            let name = &code[start..open];
            let Some(&(_, lines)) = self.functions.get(name) else {
                text += &code[..=open];
                code = &code[open + 1..];
                continue;
            };
            let (given, rest) = arguments(&code[open + 1..]);
            let (mut values, mut kept) = (vec![], vec![]);
            for (parameter, argument) in arguments(&lines[0]["fn (".len() + name.len()..]).0.into_iter().zip(given) {
                match integer(parameter) {
                    Some(_) => {
                        values.push(evaluate(argument, known).unwrap_or_else(|| panic!("`{argument}` is unknown")))
                    }
                    None => kept.push(self.with_calls(argument, known)),
                }
            }
            text += &code[..start];
            let _ = match (name, &values[..]) {
                ("binomial", &[n, k]) => write!(text, "{:?}", binomials(n as usize)[k as usize]),
                _ => write!(text, "{}({})", self.instance(name, &values), kept.join(", ")),
            };
            code = rest;
        }
        text + code
    }
}

/// The line that closes the block which line `start` opens.
fn block_end(lines: &[&str], start: usize) -> usize {
    let close = format!("{}}}", &lines[start][..lines[start].len() - lines[start].trim_start().len()]);
    (start + 1..lines.len()).find(|&at| lines[at].starts_with(&close)).expect("a block is not closed")
}

/// The name and value in `keyword name = value;`, if the value is known.
fn binding<'a>(line: &'a str, keyword: &str, known: &Known<'_>) -> Option<(&'a str, i64)> {
    let (name, value) = line.strip_prefix(keyword)?.strip_suffix(';')?.split_once(" = ")?;
    Some((name, evaluate(value, known)?))
}

/// The counter and its values in `name = start; name < end; name++) {`, or with `name += step`.
fn counter<'a>(header: &'a str, known: &Known<'_>) -> Option<(&'a str, impl Iterator<Item = i64> + use<>)> {
    let mut parts = header.strip_suffix(") {")?.split("; ");
    let ((name, start), (_, end)) = (parts.next()?.split_once(" = ")?, parts.next()?.split_once(" < ")?);
    let step = parts.next()?.split_once(" += ").map_or(Some(1), |(_, step)| evaluate(step, known))?;
    Some((name, (evaluate(start, known)?..evaluate(end, known)?).step_by(step as usize)))
}

/// The name of an `i32` parameter.
fn integer(parameter: &str) -> Option<&str> {
    parameter.strip_suffix(": i32")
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
