//! Reads from a crate's source which modules use which.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use syn::visit::{self, Visit};
use syn::{Attribute, Item, ItemMod, ItemUse, UseTree, Visibility};

use super::Graph;

/// A path from the crate's root.
type Place = Vec<String>;

#[derive(Default)]
struct Source {
    modules: Vec<Place>,
    /// Each path that is written, with the module that it is written in.
    mentions: Vec<(Place, Place)>,
    /// What each imported name stands for, as written.
    imports: BTreeMap<Place, Place>,
}

/// Two modules are siblings where their paths part. A parent and its own child are one unit, and tests do not count.
pub fn graph(root: &Path) -> Result<Graph> {
    let mut source = Source::default();
    source.read_file(root, root.parent().context("the root has no folder")?, &[])?;
    let mut graph = Graph::new();
    for (user, written) in &source.mentions {
        let used = source.resolve(user, written);
        let shared = user.iter().zip(&used).take_while(|(a, b)| a == b).count();
        if let (Some(from), Some(to)) = (user.get(..=shared), used.get(..=shared))
            && source.modules.iter().any(|module| module == to)
        {
            graph.entry(from.join("::")).or_default().insert(to.join("::"));
        }
    }
    Ok(graph)
}

impl Source {
    fn read_file(&mut self, file: &Path, folder: &Path, module: &[String]) -> Result<()> {
        let text = std::fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
        self.read_items(&syn::parse_file(&text)?.items, folder, module)
    }

    fn read_items(&mut self, items: &[Item], folder: &Path, module: &[String]) -> Result<()> {
        self.modules.push(module.to_vec());
        for item in items {
            match item {
                Item::Mod(child) if child.attrs.iter().any(is_for_tests) => {}
                // Another crate's file is checked there.
                Item::Mod(child) if child.attrs.iter().any(|attribute| attribute.path().is_ident("path")) => {}
                Item::Mod(ItemMod { ident, content, .. }) => {
                    let (inner, child) = (folder.join(ident.to_string()), [module, &[ident.to_string()]].concat());
                    let file = Some(inner.with_extension("rs")).filter(|file| file.exists());
                    match content {
                        Some((_, items)) => self.read_items(items, &inner, &child)?,
                        None => self.read_file(&file.unwrap_or(inner.join("mod.rs")), &inner, &child)?,
                    }
                }
                _ => Reader { source: self, module }.visit_item(item),
            }
        }
        Ok(())
    }

    /// Where a path that is written in `module` leads, through any imports.
    fn resolve(&self, module: &[String], written: &[String]) -> Place {
        let mut place = module.to_vec();
        for name in written {
            match name.as_str() {
                "crate" => place.clear(),
                "super" => drop(place.pop()),
                "self" => {}
                _ => place.push(name.clone()),
            }
            // A module and a function may share a name, and `use name;` would lead back to itself.
            if let Some(import) = self.imports.get(&place).filter(|import| import.first() != Some(name))
                && !self.modules.contains(&place)
            {
                place = self.resolve(&place[..place.len() - 1], import);
            }
        }
        place
    }
}

fn is_for_tests(attribute: &Attribute) -> bool {
    attribute.path().is_ident("cfg")
        && attribute.meta.require_list().is_ok_and(|list| list.tokens.to_string() == "test")
}

struct Reader<'a> {
    source: &'a mut Source,
    module: &'a [String],
}

impl Reader<'_> {
    fn import(&mut self, tree: &UseTree, prefix: &[String]) {
        let extended = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (name, path) = match tree {
            UseTree::Path(path) => return self.import(&path.tree, &extended(&path.ident)),
            UseTree::Group(group) => return group.items.iter().for_each(|tree| self.import(tree, prefix)),
            UseTree::Name(name) => (name.ident.to_string(), extended(&name.ident)),
            UseTree::Rename(rename) => (rename.rename.to_string(), extended(&rename.ident)),
            UseTree::Glob(_) => ("*".into(), prefix.to_vec()),
        };
        self.source.imports.insert([self.module, &[name]].concat(), path.clone());
        self.source.mentions.push((self.module.to_vec(), path));
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_item_use(&mut self, item: &ItemUse) {
        if !item.attrs.iter().any(is_for_tests) {
            self.import(&item.tree, &[]);
        }
    }

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        let names = path.segments.iter().map(|segment| segment.ident.to_string());
        self.source.mentions.push((self.module.to_vec(), names.collect()));
        visit::visit_path(self, path);
    }
}
