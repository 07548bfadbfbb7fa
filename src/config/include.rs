//! `include`: further configuration files that the main one names.

use std::{
    collections::HashSet,
    path::{Component, Path, PathBuf},
    sync::Arc,
};

use glob::{MatchOptions, Pattern};

use super::{
    diagnostic::{Problem, Problems, SourceFile},
    text,
    value::Value,
};

/// The folder in which the package and other tools leave their settings.
const DROP_IN_FOLDER: &str = "conf.d";

/// Reads the files that `include` names, in the order of its items and then of their names. No
/// file is read twice, so a pattern may match the main file too.
pub fn files(
    main: &SourceFile,
    include: Option<Value<'_>>,
    problems: &Problems,
) -> Vec<Arc<SourceFile>> {
    let mut seen = HashSet::from([identity(&main.path)]);
    let mut files = Vec::new();
    for item in include.into_iter().flat_map(Value::items) {
        let paths = problems.check(paths(main.folder(), item)).unwrap_or_default();
        for path in paths.into_iter().filter(|path| seen.insert(identity(path))) {
            match text::read(&path) {
                Ok(text) => files.push(SourceFile::new(&path, text::with_plain_spaces(text))),
                Err(error) => problems.error(
                    Problem::new(item.location(), format!("cannot read {}", path.display()))
                        .label(error),
                ),
            }
        }
    }
    warn_of_unread_folder(main, include, &seen, problems);
    files
}

/// The path that all names of one file share.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// A plain name as it is, or the paths that match a pattern, sorted.
fn paths(folder: &Path, item: Value<'_>) -> Result<Vec<PathBuf>, Problem> {
    let name = item.text()?;
    if !name.contains(['*', '?', '[']) {
        return Ok(vec![folder.join(name)]);
    }
    let folder = folder.to_str().ok_or_else(|| item.invalid("this file's path is not UTF-8"))?;
    let pattern = Path::new(&Pattern::escape(folder)).join(name);
    // Editors keep their locks and swap files under hidden names.
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    let matches = glob::glob_with(&pattern.to_string_lossy(), options)
        .map_err(|error| item.invalid(error.msg))?;
    let mut paths = matches.collect::<Result<Vec<_>, _>>().map_err(|error| {
        Problem::new(item.location(), format!("cannot read {}", error.path().display()))
            .label(error.error())
    })?;
    paths.retain(|path| !path.is_dir());
    paths.sort();
    Ok(paths)
}

/// Warns if no file in `conf.d` is among those that were `read`. A folder that `include` names
/// may be without settings.
fn warn_of_unread_folder(
    main: &SourceFile,
    include: Option<Value<'_>>,
    read: &HashSet<PathBuf>,
    problems: &Problems,
) {
    let folder = main.folder().join(DROP_IN_FOLDER);
    let Ok(entries) = folder.read_dir() else {
        return;
    };
    let paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    let is_read = paths.iter().any(|path| read.contains(&identity(path)));
    let has_settings = paths.iter().any(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.ends_with(".toml") && !name.starts_with('.')
    });
    let names_folder = |item: Value<'_>| {
        let path = Path::new(item.text().unwrap_or_default());
        path.components().any(|part| part == Component::Normal(DROP_IN_FOLDER.as_ref()))
    };
    let is_named = include.into_iter().flat_map(Value::items).any(names_folder);
    if !is_read && (has_settings || !is_named) {
        let help = format!(
            "put include = \"{DROP_IN_FOLDER}/*.toml\" at the top of {}",
            main.path.display()
        );
        problems.warn(Problem::nowhere(format!("nothing reads {}", folder.display())).help(help));
    }
}

/// Records an error if an included file, given by its top-level values, has `include` too.
pub fn refuse_nested(values: &[Value<'_>], problems: &Problems) {
    for value in values.iter().filter(|value| value.key == "include") {
        problems.error(
            Problem::new(value.key_location(), "an included file cannot include others")
                .help("name them in the main file, whose `include` takes a list"),
        );
    }
}
