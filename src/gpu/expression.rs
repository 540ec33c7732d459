//! The value of a WGSL expression over known integers and booleans.

use std::collections::HashMap;

/// Known constants. A boolean is 0 or 1.
pub(super) type Known<'a> = HashMap<&'a str, i64>;

/// From the loosest binding to the tightest. Where one operator starts another, the longer is first.
const OPERATORS: [&[&str]; 5] = [&["||"], &["&&"], &["==", "!=", "<=", ">=", "<", ">"], &["+", "-"], &["*", "/", "%"]];

/// `None` if `text` has anything else in it, and so must wait until the shader runs.
pub(super) fn evaluate(text: &str, known: &Known<'_>) -> Option<i64> {
    let mut parser = Parser { rest: text, known };
    let value = parser.binary(0)?;
    parser.rest.trim().is_empty().then_some(value)
}

pub(super) fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

struct Parser<'a> {
    rest: &'a str,
    known: &'a Known<'a>,
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).inspect(|rest| self.rest = rest).is_some()
    }

    fn binary(&mut self, level: usize) -> Option<i64> {
        let Some(operators) = OPERATORS.get(level) else { return self.unary() };
        let mut a = self.binary(level + 1)?;
        while let Some(&operator) = operators.iter().find(|operator| self.eat(operator)) {
            let b = self.binary(level + 1)?;
            a = match operator {
                "||" => a | b,
                "&&" => a & b,
                "==" => (a == b).into(),
                "!=" => (a != b).into(),
                "<=" => (a <= b).into(),
                ">=" => (a >= b).into(),
                "<" => (a < b).into(),
                ">" => (a > b).into(),
                "+" => a + b,
                "-" => a - b,
                "*" => a * b,
                "/" => a.checked_div(b)?,
                _ => a.checked_rem(b)?,
            };
        }
        Some(a)
    }

    fn unary(&mut self) -> Option<i64> {
        if self.eat("!") {
            return Some(1 - self.unary()?);
        }
        let text = self.rest.trim_start();
        let (name, rest) = text.split_at(text.find(|c| !is_name_char(c)).unwrap_or(text.len()));
        self.rest = rest;
        if !self.eat("(") {
            return match name {
                "true" | "false" => Some((name == "true").into()),
                _ => name.parse().ok().or_else(|| self.known.get(name).copied()),
            };
        }
        let mut arguments = vec![self.binary(0)?];
        while self.eat(",") {
            arguments.push(self.binary(0)?);
        }
        match (name, &arguments[..], self.eat(")")) {
            ("", &[inner], true) => Some(inner),
            ("min", &[a, b], true) => Some(a.min(b)),
            ("max", &[a, b], true) => Some(a.max(b)),
            ("select", &[no, yes, condition], true) => Some(if condition == 0 { no } else { yes }),
            _ => None,
        }
    }
}
