//! The value of a WGSL expression, as far as known integers and booleans decide it.

use std::fmt;

use super::syntax::{Tokens, is_name_char, list, nesting};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    Integer(i64),
    Boolean(bool),
}
use Value::{Boolean, Integer};

/// As WGSL.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Integer(value) => write!(f, "{value}i"),
            Boolean(value) => write!(f, "{value}"),
        }
    }
}

pub(super) type Known<'a> = rustc_hash::FxHashMap<&'a str, Value>;

/// How tightly a binary operator binds, if it is one that is followed here.
fn precedence(token: &str) -> Option<u8> {
    match token {
        "||" => Some(0),
        "&&" => Some(1),
        "==" | "!=" | "<=" | ">=" | "<" | ">" => Some(2),
        "+" | "-" => Some(3),
        "*" | "/" | "%" => Some(4),
        _ => None,
    }
}

/// `None` if it must wait until the shader runs, as a call of any function but `min`, `max` and `select` must: it may
/// have effects.
pub(super) fn evaluate(tokens: Tokens<'_>, known: &Known<'_>) -> Option<Value> {
    let (mut depth, mut loosest, mut before) = (0, None, "");
    for (at, &token) in tokens.iter().enumerate() {
        let is_after_name = before.ends_with(is_name_char);
        match precedence(token) {
            Some(own) if depth == 0 && (is_after_name || before == ")") => {
                loosest = loosest.filter(|&(other, _)| other < own).or(Some((own, at)));
            }
            None if token == "(" && is_after_name && !matches!(before, "min" | "max" | "select") => return None,
            None if !matches!(token, "(" | ")" | "," | "!") && !token.chars().all(is_name_char) => return None,
            _ => depth += nesting(token),
        }
        before = token;
    }
    let value = |tokens| evaluate(tokens, known);
    match (loosest, tokens) {
        (Some((_, at)), _) => apply(value(&tokens[..at]), tokens[at], value(&tokens[at + 1..])),
        (_, [name @ ("true" | "false")]) => Some(Boolean(*name == "true")),
        (_, [name]) => name.trim_end_matches('i').parse().ok().map(Integer).or_else(|| known.get(name).copied()),
        (_, ["!", rest @ ..]) => apply(value(rest), "==", Some(Boolean(false))),
        (_, ["-", rest @ ..]) => apply(Some(Integer(0)), "-", value(rest)),
        (_, ["(", inner @ .., ")"]) => value(inner),
        (_, [name, "(", rest @ ..]) => match (*name, &list(rest).0[..]) {
            ("min" | "max", &[a, b]) => apply(value(a), name, value(b)),
            ("select", &[no, yes, condition]) => value(if value(condition)? == Boolean(true) { yes } else { no }),
            _ => None,
        },
        _ => None,
    }
}

fn apply(a: Option<Value>, operator: &str, b: Option<Value>) -> Option<Value> {
    Some(match (a, operator, b) {
        (Some(Boolean(true)), "||", _) | (_, "||", Some(Boolean(true))) => Boolean(true),
        (Some(Boolean(false)), "&&", _) | (_, "&&", Some(Boolean(false))) => Boolean(false),
        (Some(a), "||" | "&&", Some(_)) => a,
        (Some(a), "==", Some(b)) => Boolean(a == b),
        (Some(a), "!=", Some(b)) => Boolean(a != b),
        (Some(Integer(a)), _, Some(Integer(b))) => match operator {
            "<=" => Boolean(a <= b),
            ">=" => Boolean(a >= b),
            "<" => Boolean(a < b),
            ">" => Boolean(a > b),
            "+" => Integer(a + b),
            "-" => Integer(a - b),
            "*" => Integer(a * b),
            "/" => Integer(a.checked_div(b)?),
            "%" => Integer(a.checked_rem(b)?),
            "min" => Integer(a.min(b)),
            _ => Integer(a.max(b)),
        },
        _ => return None,
    })
}
