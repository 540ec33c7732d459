//! The syntax of one entity, once space and comments are gone.

use super::record::{Id, Record, Value};
use crate::formats::limits::MAX_NESTING;
use crate::formats::text::quoted;
use crate::{Error, Result};

/// Parses `NAME(values)`, or the complex entity `(NAME(values)NAME(values)...)`.
pub(super) fn parse(id: Id, body: &str) -> Result<Record<'_>> {
    let mut parser = Parser { rest: body };
    let complex = parser.eat(b'(');
    let mut types = vec![(parser.name()?, parser.list(0)?)];
    while complex && !parser.eat(b')') {
        types.push((parser.name()?, parser.list(0)?));
    }
    if parser.rest.is_empty() { Ok(Record { id, types }) } else { Err(parser.expected("a semicolon")) }
}

/// The names of an entity's types, without parsing its values.
pub(super) fn type_names(body: &str) -> impl Iterator<Item = &str> {
    let (complex, mut rest) = (body.starts_with('('), body.strip_prefix('(').unwrap_or(body));
    std::iter::from_fn(move || {
        let (name, values) = rest.split_at(rest.bytes().position(|byte| byte == b'(')?);
        let (mut depth, mut in_string) = (0, false);
        let closes = |byte| {
            match byte {
                b'\'' => in_string = !in_string,
                b'(' if !in_string => depth += 1,
                b')' if !in_string => depth -= 1,
                _ => {}
            }
            depth == 0
        };
        rest = if complex { values.bytes().position(closes).map_or("", |end| &values[end + 1..]) } else { "" };
        Some(name)
    })
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> Error {
        match self.rest {
            "" => Error::invalid(format!("expected {what}, but the entity ends")),
            rest => Error::invalid(format!("expected {what}, but found {}", quoted(rest))),
        }
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.rest.as_bytes().first() == Some(&byte);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    /// `wanted` must accept only ASCII.
    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.bytes().position(|byte| !wanted(byte)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn name(&mut self) -> Result<&'a str> {
        match self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'!') {
            "" => Err(self.expected("a name")),
            name => Ok(name),
        }
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Value<'a>>> {
        if depth > MAX_NESTING {
            return Err(Error::limit(format!("lists are nested deeper than the limit of {MAX_NESTING}")));
        }
        if !self.eat(b'(') {
            return Err(self.expected("("));
        }
        let mut values = Vec::new();
        while !self.eat(b')') {
            if !values.is_empty() && !self.eat(b',') {
                return Err(self.expected("a comma or )"));
            }
            values.push(self.value(depth)?);
        }
        Ok(values)
    }

    fn value(&mut self, depth: usize) -> Result<Value<'a>> {
        match self.rest.as_bytes() {
            [b'#', ..] => {
                self.eat(b'#');
                let digits = self.take_while(|byte| byte.is_ascii_digit());
                digits.parse().map(Value::Reference).map_err(|_| self.expected("an entity's number"))
            }
            [b'0'..=b'9' | b'-' | b'+', ..] | [b'.', b'0'..=b'9', ..] => {
                match fast_float2::parse_partial::<f64, _>(self.rest) {
                    Ok((number, length)) if number.is_finite() => {
                        self.rest = &self.rest[length..];
                        Ok(Value::Number(number))
                    }
                    _ => Err(self.expected("a finite number")),
                }
            }
            [b'(', ..] => self.list(depth + 1).map(Value::List),
            [quote @ (b'\'' | b'"'), ..] => self.text(*quote),
            [b'.', ..] => {
                self.eat(b'.');
                let name = self.name()?;
                if self.eat(b'.') { Ok(Value::Enumeration(name)) } else { Err(self.expected("a full stop")) }
            }
            [b'$' | b'*', ..] => {
                self.rest = &self.rest[1..];
                Ok(Value::Unset)
            }
            // A measure such as LENGTH_MEASURE(2.5) stands for its value.
            _ => {
                let error = Self { rest: self.rest };
                if self.name().is_err() || !self.rest.starts_with('(') {
                    return Err(error.expected("a value"));
                }
                Ok(self.list(depth + 1)?.pop().unwrap_or(Value::Unset))
            }
        }
    }

    /// A quote within a string is doubled.
    fn text(&mut self, quote: u8) -> Result<Value<'a>> {
        let whole = self.rest;
        while self.eat(quote) {
            let end =
                self.rest.bytes().position(|byte| byte == quote).ok_or_else(|| self.expected("a closing quote"))?;
            self.rest = &self.rest[end + 1..];
        }
        Ok(Value::Text(&whole[1..whole.len() - self.rest.len() - 1]))
    }
}
