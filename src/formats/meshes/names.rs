//! Names of files, from the names that people have given their parts.

use std::collections::HashMap;

/// With a number and an extension it is still far under any file system's limit.
const MOST_BYTES: usize = 120;

/// For each name that is taken, in lower case, the last number that was tried with it.
#[derive(Default)]
pub(super) struct Names(HashMap<String, usize>);

impl Names {
    /// A second `bolt` is `bolt.2`.
    pub fn unique(&mut self, name: &str) -> String {
        let name = safe(name);
        let mut tried = name.clone();
        while self.0.contains_key(&tried.to_lowercase()) {
            let number = self.0.entry(name.to_lowercase()).and_modify(|number| *number += 1).or_insert(2);
            tried = format!("{name}.{number}");
        }
        self.0.insert(tried.to_lowercase(), 1);
        tried
    }
}

/// It names no other folder, no hidden file, no flag and none of Windows's devices.
fn safe(name: &str) -> String {
    let name = name.replace(|own: char| own.is_control() || "/\\:*?\"<>|".contains(own), "_");
    let name = name[..name.floor_char_boundary(MOST_BYTES)].trim_matches(|own: char| own == '.' || own.is_whitespace());
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
    let is_port = stem.len() == 4 && ["COM", "LPT"].contains(&stem.trim_end_matches(|own: char| own.is_ascii_digit()));
    match name {
        "" => "part".into(),
        _ if is_port || name.starts_with('-') || ["CON", "PRN", "AUX", "NUL"].contains(&&stem[..]) => {
            format!("_{name}")
        }
        _ => name.into(),
    }
}
