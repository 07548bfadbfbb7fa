//! Dovecot's files of settings: which of them read which, and the line that has ours read last.
//!
//! The site's files are handled as bytes, since their comments may be in any character set.

use std::{
    ffi::OsStr,
    fs,
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
};

const LINE: &[u8] = b"!include_try nosolicit.conf";
/// What `setup` adds. In a file that was there before, a line break comes first.
const ADDITION: &[u8] = b"# nosolicit setup added the next line, and keeps it last.\n\
                          !include_try nosolicit.conf\n";

/// A line that reads other files.
pub struct Include {
    /// `!include` or `!include_try`.
    pub directive: &'static str,
    /// An absolute path, which may have wildcards.
    pub pattern: PathBuf,
    has_wildcards: bool,
}

impl Include {
    /// `line` stands in `file`.
    pub fn parse(file: &Path, line: &[u8]) -> Option<Self> {
        let (directive, rest) = ["!include_try", "!include"]
            .into_iter()
            .find_map(|it| Some((it, line.trim_ascii().strip_prefix(it.as_bytes())?)))?;
        let name = rest.split(|&byte| byte == b'#').next()?.trim_ascii();
        let name = name.strip_prefix(b"\"").and_then(|it| it.strip_suffix(b"\"")).unwrap_or(name);
        let has_wildcards = name.iter().any(|byte| b"*?[".contains(byte));
        Some(Self {
            directive,
            pattern: file.parent()?.join(OsStr::from_bytes(name)),
            has_wildcards,
        })
    }

    /// In the order in which Dovecot reads them. A file that is named outright need not exist.
    pub fn files(&self) -> Vec<PathBuf> {
        if !self.has_wildcards {
            return vec![self.pattern.clone()];
        }
        let options =
            glob::MatchOptions { require_literal_leading_dot: true, ..Default::default() };
        let found = glob::glob_with(&self.pattern.to_string_lossy(), options);
        found.into_iter().flatten().flatten().collect()
    }
}

/// Each with its line break.
pub fn lines(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

/// dovecot.conf, and every file that Dovecot reads through it.
pub fn all_files(dovecot_conf: &Path) -> Vec<PathBuf> {
    /// Files can include each other in a circle, by ever longer paths.
    const MAX_FILES: usize = 2000;
    let (mut files, mut next) = (vec![dovecot_conf.to_owned()], 0);
    while let Some(file) = files.get(next).filter(|_| next < MAX_FILES).cloned() {
        let text = fs::read(&file).unwrap_or_default();
        for included in
            lines(&text).filter_map(|it| Include::parse(&file, it)).flat_map(|it| it.files())
        {
            if included.is_file() && !files.contains(&included) {
                files.push(included);
            }
        }
        next += 1;
    }
    files
}

/// The file that has our line, or should get it. If dovecot.conf ends by reading a file for the
/// site's own settings, it is that one, which upgrades leave alone.
pub fn includer(dovecot_conf: &Path) -> PathBuf {
    let has_line = |file: &PathBuf| fs::read(file).is_ok_and(|text| lines(&text).any(is_our_line));
    let for_the_site = || {
        let last = Include::parse(dovecot_conf, last_setting(&fs::read(dovecot_conf).ok()?)?)?;
        let is_fit = last.directive == "!include_try" && !last.has_wildcards;
        (is_fit && last.pattern.parent()?.is_dir()).then_some(last.pattern)
    };
    let with_line = all_files(dovecot_conf).into_iter().find(has_line);
    with_line.or_else(for_the_site).unwrap_or(dovecot_conf.to_owned())
}

/// The text with our line after all its settings. `None` stands for a file that is not there.
pub fn with_line(text: Option<&[u8]>) -> Vec<u8> {
    match text {
        Some(text) if last_setting(text).is_some_and(is_our_line) => text.to_vec(),
        Some(text) => match without_line(text) {
            Some(rest) => [&rest[..], b"\n", ADDITION].concat(),
            None => ADDITION.to_vec(),
        },
        None => ADDITION.to_vec(),
    }
}

/// The text as it was before it got our line. It is `None` if the file was made for that line.
pub fn without_line(text: &[u8]) -> Option<Vec<u8>> {
    if text == ADDITION || text == [b"\n", LINE, b"\n"].concat() {
        return None;
    }
    if let Some(rest) = text.strip_suffix(ADDITION).and_then(|it| it.strip_suffix(b"\n")) {
        return Some(rest.to_vec());
    }
    let mut kept: Vec<&[u8]> = Vec::new();
    for line in lines(text) {
        if is_our_line(line) {
            kept.pop_if(|before| before.starts_with(b"# nosolicit setup added"));
            kept.pop_if(|before| before.trim_ascii().is_empty());
        } else {
            kept.push(line);
        }
    }
    Some(kept.concat())
}

fn is_our_line(line: &[u8]) -> bool {
    line.trim_ascii() == LINE
}

fn last_setting(text: &[u8]) -> Option<&[u8]> {
    lines(text).map(<[u8]>::trim_ascii).rfind(|line| !line.is_empty() && !line.starts_with(b"#"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_as_it_was_once_the_line_is_gone() {
        let texts: [&[u8]; 6] = [b"", b"\n", b"a = 1", b"a = 1\n\n", b"a = 1\r\n", b"# \xfc\n"];
        for text in texts.map(Some).into_iter().chain([None]) {
            let with = with_line(text);
            assert_eq!(with_line(Some(&with)), with);
            assert_eq!(without_line(&with).as_deref(), text);
        }
    }

    #[test]
    fn the_line_moves_behind_later_settings() {
        let moved = with_line(Some(b"a = 1\n\n!include_try nosolicit.conf\nb = 2\n"));
        assert_eq!(moved, [b"a = 1\nb = 2\n\n", ADDITION].concat());
    }
}
