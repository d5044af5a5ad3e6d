//! Finds the modules of a crate that use one another in a circle. A module counts together with
//! its children, so only siblings are compared.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Item, UseTree};

/// A module or an item, by its names from the crate's root.
type Names = Vec<String>;

#[derive(Default)]
struct Module {
    /// What each name that a `use` brings in stands for, as it is written.
    imported: BTreeMap<String, Names>,
    mentioned: Vec<Names>,
}

pub fn circles(root: &Path) -> Vec<String> {
    let mut modules = BTreeMap::new();
    read(root, Vec::new(), &mut modules);
    let mut uses: BTreeMap<Names, BTreeSet<Names>> = BTreeMap::new();
    for (user, module) in &modules {
        for used in module.mentioned.iter().filter_map(|names| home(&modules, user, names)) {
            if let Some(fork) = user.iter().zip(&used).position(|(one, other)| one != other) {
                uses.entry(user[..=fork].to_vec()).or_default().insert(used[..=fork].to_vec());
            }
        }
    }
    let circle = |start: &Names| {
        let way = way_back(&uses, vec![start], &mut BTreeSet::new())?;
        let names: Vec<_> = way.iter().map(|module| module.join("::")).collect();
        Some(format!("{}: {}", root.display(), names.join(" uses ")))
    };
    uses.keys().filter_map(circle).collect()
}

/// Only through modules that sort after the first, so that a circle is named once.
fn way_back<'a>(
    uses: &'a BTreeMap<Names, BTreeSet<Names>>,
    way: Vec<&'a Names>,
    seen: &mut BTreeSet<&'a Names>,
) -> Option<Vec<&'a Names>> {
    uses.get(*way.last()?)?.iter().find_map(|next| {
        let longer = [&way[..], &[next]].concat();
        if next == way[0] {
            return Some(longer);
        }
        if next > way[0] && seen.insert(next) { way_back(uses, longer, seen) } else { None }
    })
}

/// The module that defines what `names` means in `module`, or `None` if it lies in another crate.
fn home(modules: &BTreeMap<Names, Module>, module: &Names, names: &[String]) -> Option<Names> {
    let mut place = module.clone();
    for (index, name) in names.iter().enumerate() {
        let child = [&place[..], std::slice::from_ref(name)].concat();
        match (name.as_str(), modules[&place].imported.get(name)) {
            ("crate", _) => place.clear(),
            ("self", _) => {}
            ("super", _) => drop(place.pop()),
            _ if modules.contains_key(&child) => place = child,
            (_, Some(meant)) if meant[0] == *name => return None,
            (_, Some(meant)) => {
                return home(modules, &place, &[meant, &names[index + 1..]].concat());
            }
            _ => return (index > 0).then_some(place),
        }
    }
    Some(place)
}

fn read(file: &Path, names: Names, modules: &mut BTreeMap<Names, Module>) {
    let syntax = syn::parse_file(&fs::read_to_string(file).expect("a source file")).expect("Rust");
    let owns_folder = names.is_empty() || file.ends_with("mod.rs");
    let folder = if owns_folder { file.with_file_name("") } else { file.with_extension("") };
    let mut module = Module::default();
    for item in &syntax.items {
        match item {
            Item::Mod(child) if child.ident == "tests" => {}
            Item::Mod(child) if child.content.is_none() => {
                let name = child.ident.to_string();
                let files = [folder.join(format!("{name}.rs")), folder.join(&name).join("mod.rs")];
                if let Some(file) = files.iter().find(|file| file.exists()) {
                    read(file, [&names[..], &[name]].concat(), modules);
                }
            }
            _ => module.visit_item(item),
        }
    }
    modules.insert(names, module);
}

impl Module {
    fn import(&mut self, mut names: Names, tree: &UseTree) {
        let (last, alias) = match tree {
            UseTree::Path(path) => {
                names.push(path.ident.to_string());
                return self.import(names, &path.tree);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(names.clone(), tree));
            }
            UseTree::Glob(_) => return self.mentioned.push(names),
            UseTree::Name(name) => (&name.ident, &name.ident),
            UseTree::Rename(rename) => (&rename.ident, &rename.rename),
        };
        names.push(last.to_string());
        self.imported.insert(alias.to_string(), names.clone());
        self.mentioned.push(names);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.mentioned.push(path.segments.iter().map(|part| part.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }
}
