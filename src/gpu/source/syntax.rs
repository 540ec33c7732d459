//! WGSL as tokens and matched brackets, so that nothing depends on how a shader is laid out.

pub(super) type Tokens<'a> = &'a [&'a str];

/// Without comments, or commas before a closing parenthesis.
pub(super) fn tokens(mut text: &str) -> Vec<&str> {
    let (mut tokens, mut open_comments) = (Vec::new(), 0);
    while let Some(first) = text.chars().next() {
        let length = match text.as_bytes() {
            [b'/', b'/', ..] if open_comments == 0 => text.find('\n').unwrap_or(text.len()),
            [b'/', b'*', ..] | [b'-', b'>', ..] => 2,
            [b'*', b'/', ..] if open_comments > 0 => 2,
            [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => 3,
            [a, b, ..] if (a == b && b"<>&|+-".contains(a)) || (*b == b'=' && b"<>=!+-*/%&|^".contains(a)) => 2,
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                let is_sign = |at: usize, c| matches!(c, '+' | '-') && text[..at].ends_with(['e', 'E', 'p', 'P']);
                let end = text.char_indices().find(|&(at, c)| !(is_name_char(c) || c == '.' || is_sign(at, c)));
                end.map_or(text.len(), |(at, _)| at)
            }
            _ => text.find(|c| !is_name_char(c)).unwrap_or(text.len()).max(first.len_utf8()),
        };
        match &text[..length] {
            "/*" => open_comments += 1,
            "*/" => open_comments -= 1,
            token if open_comments > 0 || first.is_whitespace() || token.starts_with("//") => {}
            token => {
                tokens.pop_if(|last| (*last, token) == (",", ")"));
                tokens.push(token);
            }
        }
        text = text[length..].trim_start();
    }
    assert!(open_comments == 0, "a comment is not closed");
    tokens
}

pub(super) fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Of the first statement or branch, what comes before its semicolon or its block; the block; and what follows.
pub(super) fn statement(tokens: Tokens<'_>) -> (Tokens<'_>, Option<Tokens<'_>>, Tokens<'_>) {
    match until(tokens, [";", "{"]) {
        (head, ";", rest) => (head, None, rest),
        (head, _, rest) => {
            let (block, _, rest) = until(rest, ["}"]);
            (head, Some(block), rest)
        }
    }
}

/// How much deeper in brackets it is after `token`.
pub(super) fn nesting(token: &str) -> i32 {
    i32::from(matches!(token, "(" | "[" | "{")) - i32::from(matches!(token, ")" | "]" | "}"))
}

/// What comes before the first of `ends` that is outside all brackets, which one that is, and what follows it.
fn until<'a, const N: usize>(tokens: Tokens<'a>, ends: [&str; N]) -> (Tokens<'a>, &'a str, Tokens<'a>) {
    let mut depth = 0;
    for (at, &token) in tokens.iter().enumerate() {
        if depth == 0 && ends.contains(&token) {
            return (&tokens[..at], token, &tokens[at + 1..]);
        }
        depth += nesting(token);
    }
    refuse(&tokens[..tokens.len().min(12)], &format!("it lacks its closing `{}`", ends[0]))
}

/// The list that `tokens` start with, and what follows its closing parenthesis.
pub(super) fn list(mut tokens: Tokens<'_>) -> (Vec<Tokens<'_>>, Tokens<'_>) {
    let (mut items, mut end) = (Vec::new(), ",");
    while end == "," {
        let item;
        (item, end, tokens) = until(tokens, [")", ","]);
        items.extend((!item.is_empty()).then_some(item));
    }
    (items, tokens)
}

pub(super) fn refuse(tokens: Tokens<'_>, why: &str) -> ! {
    panic!("cannot unroll `{}`: {why}", tokens.join(" "))
}
