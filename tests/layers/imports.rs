//! Which of the library's files name things in which others.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, Item, Token, UseTree, Visibility};

/// The names from the crate's root down. Each file is one.
pub type Module = Vec<String>;

/// The paths in one file, outside its unit tests.
#[derive(Default)]
struct Names {
    /// What each `use` brings in.
    bindings: BTreeMap<String, Vec<String>>,
    /// All but those that it only re-exports.
    paths: Vec<Vec<String>>,
}

impl Names {
    fn bind(&mut self, mut path: Vec<String>, tree: &UseTree, is_private: bool) {
        let (name, alias) = match tree {
            UseTree::Path(inner) => {
                path.push(inner.ident.to_string());
                return self.bind(path, &inner.tree, is_private);
            }
            UseTree::Group(group) => return group.items.iter().for_each(|it| self.bind(path.clone(), it, is_private)),
            UseTree::Glob(_) => return self.paths.push(path),
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        path.extend((name != "self").then(|| name.to_string()));
        self.paths.extend(is_private.then(|| path.clone()));
        self.bindings.insert(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path);
    }
}

fn is_for_tests(attribute: &Attribute) -> bool {
    let condition = attribute.meta.require_list().ok().filter(|list| list.path.is_ident("cfg"));
    condition.is_some_and(|list| list.tokens.to_string().split(|c: char| !c.is_alphabetic()).any(|word| word == "test"))
}

impl Visit<'_> for Names {
    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Use(own) => self.bind(vec![], &own.tree, matches!(own.vis, Visibility::Inherited)),
            Item::Mod(own) if own.attrs.iter().any(is_for_tests) => {}
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let arguments = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated);
        arguments.iter().flatten().for_each(|argument| self.visit_expr(argument));
    }
}

#[derive(Default)]
pub struct Sources(BTreeMap<Module, Names>);

impl Sources {
    pub fn add(&mut self, module: Module, text: &str) {
        let file = syn::parse_file(text).unwrap_or_else(|error| panic!("{module:?}: {error}"));
        self.0.entry(module).or_default().visit_file(&file);
    }

    /// Adds the files under `folder`, but for programs and unit tests.
    pub fn read(&mut self, folder: &Path, module: &[String]) {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let inner = [module, &[name.to_owned()]].concat();
            match name {
                "bin" | "tests" => {}
                _ if path.is_dir() => self.read(&path, &inner),
                _ if path.extension().is_none_or(|extension| extension != "rs") => {}
                "lib" | "mod" => self.add(module.to_vec(), &std::fs::read_to_string(&path).unwrap()),
                _ => self.add(inner, &std::fs::read_to_string(&path).unwrap()),
            }
        }
    }

    /// The file that defines what `path` names in `from`, through any re-exports. For another crate's it is `from`.
    fn home(&self, from: &[String], path: &[String]) -> Module {
        let Some((first, rest)) = path.split_first() else { return from.to_vec() };
        let child = [from, std::slice::from_ref(first)].concat();
        // A function may have the name of its file. It is the one meant where the path ends.
        let is_module = |binding: Option<_>| self.0.contains_key(&child) && (binding.is_none() || !rest.is_empty());
        match (first.as_str(), self.0[from].bindings.get(first).filter(|bound| bound[0] != *first || bound.len() > 1)) {
            ("crate", _) => self.home(&[], rest),
            ("super", _) => self.home(&from[..from.len().saturating_sub(1)], rest),
            ("self", _) => self.home(from, rest),
            (_, binding) if is_module(binding) => self.home(&child, rest),
            (_, Some(bound)) if bound[0] != *first || self.0.contains_key(&child) => {
                self.home(from, &[bound, rest].concat())
            }
            _ => from.to_vec(),
        }
    }

    /// Each file with each other one that it takes something from. The root defines nothing, and is left out.
    pub fn imports(&self) -> BTreeSet<(Module, Module)> {
        let of_file = self.0.iter().flat_map(|(from, names)| names.paths.iter().map(move |path| (from, path)));
        let all = of_file.map(|(from, path)| (from.clone(), self.home(from, path)));
        all.filter(|(from, to)| from != to && !from.is_empty() && !to.is_empty()).collect()
    }
}
