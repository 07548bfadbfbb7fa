//! Imports point one way: down the layers, and never in a circle between files.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

use regex::Regex;

/// From the top. A folder may use only those in later rows.
const LAYERS: [&[&str]; 18] = [
    &["invariants"],
    &["cli"],
    &["doctor"],
    &["upkeep", "inbox"],
    &["daemon", "dovecot"],
    &["home"],
    &["unsubscribe"],
    &["sorting"],
    &["milter", "mailbox", "choices"],
    &["config"],
    &["pipeline"],
    &["render"],
    &["policy"],
    &["classify"],
    &["message"],
    &["telemetry", "child"],
    &["lookup"],
    &["text"],
];

/// Each module's code without its tests and comments, by its path, such as `lookup::dns`.
type Modules = BTreeMap<String, String>;

fn read_modules(folder: &Path, module: &str, modules: &mut Modules) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = match path.file_stem().unwrap().to_str().unwrap() {
            "tests" | "lib" | "main" => continue,
            "mod" => module.to_owned(),
            stem => format!("{module}::{stem}").trim_start_matches(':').to_owned(),
        };
        if path.is_dir() {
            read_modules(&path, &name, modules);
        } else if path.extension().unwrap() == "rs" {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
            modules.insert(name, lines.collect::<Vec<_>>().join("\n"));
        }
    }
}

/// `a::{b, c::{d}}` gives `a::b` and `a::c::d`.
fn flattened(tree: &str) -> Vec<String> {
    let (mut paths, mut prefixes) = (Vec::new(), vec![String::new()]);
    for piece in tree.split_inclusive(['{', '}', ',']) {
        let words = piece.trim_end_matches(['{', '}', ',']).split_whitespace().next();
        let path = format!("{}{}", prefixes.last().unwrap(), words.unwrap_or_default());
        if piece.ends_with('{') {
            prefixes.push(path);
            continue;
        }
        paths.extend(words.map(|_| path));
        if piece.ends_with('}') {
            prefixes.pop();
        }
    }
    paths
}

/// The module that defines what `path` names, as seen from `module`.
fn resolve(modules: &Modules, module: &str, path: &str) -> Option<String> {
    let mut parts: Vec<&str> = module.split("::").collect();
    for part in path.split("::") {
        match part {
            "crate" => parts.clear(),
            "super" => _ = parts.pop(),
            "self" => {}
            part => parts.push(part),
        }
    }
    let len =
        (1..=parts.len()).rev().find(|&len| modules.contains_key(&parts[..len].join("::")))?;
    let found = parts[..len].join("::");
    let passed_on = modules[&found].split("pub use ").skip(1);
    let mut passed_on = passed_on.flat_map(|rest| flattened(rest.split(';').next().unwrap()));
    match passed_on.find(|path| path.rsplit("::").next() == parts.get(len).copied()) {
        Some(path) => resolve(modules, &found, &path),
        None => Some(found),
    }
}

/// The other modules that each module uses.
fn imports(modules: &Modules) -> BTreeMap<&str, BTreeSet<String>> {
    let statement = Regex::new(r"(?m)^\s*(pub )?use ([^;]+);").unwrap();
    let inline = Regex::new(r"\b[a-z0-9_]+(::\w+)+").unwrap();
    let of_module = |module: &str, code: &str| {
        let own = statement.captures_iter(code).filter(|found| found.get(1).is_none());
        let mut paths: Vec<String> = own.flat_map(|found| flattened(&found[2])).collect();
        let rest = statement.replace_all(code, "");
        paths.extend(inline.find_iter(&rest).map(|found| found.as_str().to_owned()));
        let used = paths.iter().filter_map(|path| resolve(modules, module, path));
        used.filter(|used| used != module).collect()
    };
    modules.iter().map(|(module, code)| (module.as_str(), of_module(module, code))).collect()
}

fn faults(modules: &Modules) -> Vec<String> {
    let folder = |module: &str| module.split("::").next().unwrap().to_owned();
    let layer = |module: &str| {
        let row = LAYERS.iter().position(|row| row.contains(&folder(module).as_str()));
        row.unwrap_or_else(|| panic!("{module} is in no layer"))
    };
    let mut imports = imports(modules);
    let mut faults = Vec::new();
    for (module, used) in &imports {
        let upward = used
            .iter()
            .filter(|used| folder(used) != folder(module) && layer(used) <= layer(module));
        faults.extend(upward.map(|used| format!("{module} uses {used}")));
    }
    // Peeling off modules that use none of the rest, or that none of it uses, leaves the circles.
    while let Some(&end) = imports.keys().find(|&&module| {
        imports[module].iter().all(|used| !imports.contains_key(used.as_str()))
            || imports.values().all(|used| !used.contains(module))
    }) {
        imports.remove(end);
    }
    faults.extend(imports.keys().map(|module| format!("{module} is in a circle")));
    faults
}

#[test]
fn imports_point_one_way() {
    let mut modules = Modules::new();
    read_modules(&harness::project("src"), "", &mut modules);
    assert!(imports(&modules)["pipeline::lookup"].contains("lookup::ddds::resolution"));
    assert_eq!(faults(&modules), [""; 0]);
}

#[test]
fn an_upward_import_and_a_circle_are_found() {
    let modules = [
        ("cli", ""),
        ("text", "use crate::{cli::{self, Args}};"),
        ("policy", "pub use self::b::B;"),
        ("policy::a", "use super::B;"),
        ("policy::b", "fn f() { super::a::g() }"),
    ];
    assert_eq!(
        faults(&modules.map(|(name, code)| (name.to_owned(), code.to_owned())).into()),
        ["text uses cli", "policy::a is in a circle", "policy::b is in a circle"]
    );
}
