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

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::{Known, Value, evaluate};
use super::syntax::{Tokens, is_name_char, list, refuse, statement, tokens};
use crate::bernstein::binomials;

/// C(n, k), or 1 beyond the triangle, as `shaders/binomial.wgsl` has it.
pub(super) fn binomial(n: usize, k: usize) -> f64 {
    binomials(n).get(k).copied().unwrap_or(1.0)
}

/// Panics, quoting the place, on what it cannot unroll. The shaders are constants, and tests unroll every one.
///
/// A `for` loop's end is evaluated once, so no function that the loop calls may change it. That alone is not checked.
pub(super) fn unroll(source: &str) -> String {
    let tokens = tokens(source);
    let (mut rest, mut unroller, mut entry_points) = (&tokens[..], Unroller::default(), Vec::new());
    (0..tokens.len()).filter(|&at| tokens[at] == "for").for_each(|at| check_loop(&tokens[at..]));
    while !rest.is_empty() {
        let (head, block, after) = statement(rest);
        if let (Some(at), Some(body)) = (head.iter().position(|&token| token == "fn"), block) {
            let (attributes, name, (parameters, result)) = (&head[..at], head[at + 1], list(&head[at + 3..]));
            entry_points.extend(attributes.contains(&"compute").then_some(name));
            unroller.functions.insert(name, Function { attributes, parameters, result, body });
        } else {
            if let ["const", name, "=", value @ ..] = head {
                unroller.globals.extend(evaluate(value, &unroller.globals).map(|value| (*name, value)));
            }
            unroller.out += &(rest[..rest.len() - after.len()].join(" ").replace(" ;", ";") + "\n");
        }
        rest = after;
    }
    for name in entry_points {
        unroller.instance(name, &[]);
    }
    unroller.out
}

/// Refuses a `for` loop that would mean something else once it is rewritten.
fn check_loop(tokens: Tokens<'_>) {
    let (head, body, _) = statement(tokens);
    let (name, [_, end]) = counter(head);
    let (fixed, kept_end) = ([end, &[name]].concat(), format!("{name}_end"));
    for run in tokens[head.len() - 1..=head.len() + body.map_or(0, <[_]>::len)].windows(3) {
        match run {
            [_, _, "break" | "continue"] => refuse(head, "it has `break` or `continue`, so make it a `loop`"),
            [_, ";" | "{" | "}", changed] | ["(" | "," | "=", "&", changed]
                if changed.starts_with(is_name_char) && fixed.contains(changed) =>
            {
                refuse(head, "it changes its counter or its end")
            }
            [_, _, other] if *other == kept_end => refuse(head, &format!("the name `{other}` is kept for its end")),
            _ => {}
        }
    }
}

/// A `for` loop's counter and its bounds.
fn counter(head: Tokens<'_>) -> (&str, [Tokens<'_>; 2]) {
    match head.split(|&token| token == ";").collect::<Vec<_>>()[..] {
        [["for", "(", "var", name, "=", start @ ..], [tested, "<", end @ ..], [raised, "++", ")"]]
            if name == tested && name == raised && !end.contains(name) =>
        {
            (name, [start, end])
        }
        _ => refuse(head, "it must be `for (var i = start; i < end; i++)`"),
    }
}

#[derive(Clone)]
struct Function<'a> {
    attributes: Tokens<'a>,
    parameters: Vec<Tokens<'a>>,
    result: Tokens<'a>,
    body: Tokens<'a>,
}

#[derive(Default)]
struct Unroller<'a> {
    globals: Known<'a>,
    functions: FxHashMap<&'a str, Function<'a>>,
    written: FxHashSet<String>,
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
        let Function { attributes, parameters, result, body } = self.functions[name].clone();
        let (mut known, mut kept, mut text) = (self.globals.clone(), vec![], String::new());
        for (index, parameter) in parameters.into_iter().enumerate() {
            let name = parameter.windows(2).find(|pair| pair[1] == ":").map_or("", |pair| pair[0]);
            known.remove(name);
            match values.get(index).copied().flatten() {
                Some(value) => define(name, value, &mut known, &mut text),
                None => kept.push(parameter.join(" ")),
            }
        }
        self.block(body, known, &mut text);
        let [attributes, result] = [attributes, result].map(|tokens| tokens.join(" "));
        let _ = writeln!(self.out, "{attributes}\nfn {copy}({}) {result} {{\n{text}}}", kept.join(", "));
        copy
    }

    fn block(&mut self, mut rest: Tokens<'a>, mut known: Known<'a>, text: &mut String) {
        // Whether the branches of this `if` so far are all left out (false), or one of them is certain (true).
        let mut is_settled = None;
        while !rest.is_empty() {
            let (head, block, after) = statement(rest);
            rest = after;
            let head = match (is_settled, head) {
                (Some(true), ["else", ..]) => continue,
                (Some(false), ["else", rest @ ..]) => rest,
                _ => head,
            };
            let value =
                if let ["if", rest @ ..] | ["let", _, "=", rest @ ..] = head { evaluate(rest, &known) } else { None };
            is_settled = value.filter(|_| block.is_some()).map(|value| value == Value::Boolean(true));
            match (head, value, block) {
                (_, _, Some(body)) if head.contains(&"for") => self.for_loop(head, body, &known, text),
                (_, Some(Value::Boolean(false)), Some(_)) => {}
                (_, None | Some(Value::Boolean(true)), Some(body)) => {
                    self.write(if value.is_none() { head } else { &[] }, &known, text);
                    *text += "{\n";
                    self.block(body, known.clone(), text);
                    *text += "}\n";
                }
                (["let", name, ..], Some(value), None) => define(name, value, &mut known, text),
                (_, Some(_), _) => refuse(head, "it needs a boolean and a block"),
                (_, None, None) => {
                    self.write(head, &known, text);
                    *text += ";\n";
                    // Whatever it declares hides a known value of that name.
                    if let ["var", "<", _, ">", name, ..] | ["let" | "var" | "const", name, ..] = head {
                        known.remove(name);
                    }
                }
            }
        }
    }

    fn for_loop(&mut self, head: Tokens<'a>, body: Tokens<'a>, known: &Known<'a>, text: &mut String) {
        let (name, bounds) = counter(head);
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
        let _ = write!(text, "{{\nvar {name} = ");
        self.write(bounds[0], known, text);
        let _ = write!(text, ";\nlet {name}_end = ");
        self.write(bounds[1], known, text);
        let _ = writeln!(text, ";\nif {name} < {name}_end {{\nloop {{\n{{");
        let mut known = known.clone();
        known.remove(name);
        self.block(body, known, text);
        let _ = writeln!(text, "}}\n{name}++;\nif {name} >= {name}_end {{\nbreak;\n}}\n}}\n}}\n}}");
    }

    /// Writes `code` with each call of one of the shader's functions sent to the right copy.
    fn write(&mut self, mut code: Tokens<'a>, known: &Known<'_>, text: &mut String) {
        while let [token, rest @ ..] = code {
            if !matches!(*token, "(" | ")" | "[" | "]" | "," | ".") && !text.ends_with(['\n', ' ', '(', '[', '.']) {
                text.push(' ');
            }
            code = match rest {
                ["(", rest @ ..] if self.functions.contains_key(token) => self.call(token, rest, known, text),
                _ => {
                    *text += token;
                    rest
                }
            };
        }
    }

    /// Writes a call whose arguments `code` starts with, and gives what follows it.
    fn call(&mut self, name: &'a str, code: Tokens<'a>, known: &Known<'_>, text: &mut String) -> Tokens<'a> {
        let ((arguments, rest), parameters) = (list(code), &self.functions[name].parameters);
        if arguments.len() != parameters.len() {
            refuse(&[name], "its arguments and parameters differ in number: a type with a comma needs an alias");
        }
        let value = |(argument, parameter): (&Tokens, &Tokens)| {
            evaluate(argument, known).filter(|_| matches!(parameter, [.., ":", "i32" | "bool"]))
        };
        let values: Vec<_> = arguments.iter().zip(parameters).map(value).collect();
        if let ("binomial", &[Some(Value::Integer(n)), Some(Value::Integer(k))]) = (name, &values[..]) {
            let _ = write!(text, "{:?}", binomial(n as usize, k as usize));
            return rest;
        }
        let mut kept = String::from("(");
        for (index, (argument, _)) in arguments.into_iter().zip(&values).filter(|(_, own)| own.is_none()).enumerate() {
            kept += if index > 0 { "," } else { "" };
            self.write(argument, known, &mut kept);
        }
        let _ = write!(text, "{}{kept})", self.instance(name, &values));
        rest
    }
}

fn define<'a>(name: &'a str, value: Value, known: &mut Known<'a>, text: &mut String) {
    known.insert(name, value);
    let _ = writeln!(text, "const {name} = {value};");
}
