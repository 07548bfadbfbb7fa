//! The text of nosolicit.conf: writing it, and telling what a site has changed in it.

use std::sync::LazyLock;

use regex::Regex;

use crate::dovecot::{scripts::sha256, section::Section};

pub const NAME: &str = "nosolicit.conf";
const HEAD: &str = "\
# nosolicit setup writes this file anew at each run. It keeps the folders' names, so you may change
# nosolicit_newsletters and the like here and then run it. Put other settings into a file of your own.
";
const CHECKSUM: &str = "# Checksum: ";

/// The variables that a site may edit in the file.
const KEPT: [&str; 7] =
    ["prefix", "newsletters", "lists", "unwanted", "choices", "unsubscribe", "language"];

/// The settings that earlier releases wrote or shipped, for both versions of Dovecot. In 2.4, each
/// plugin and extension is a key too.
static OUR_KEYS: LazyLock<Regex> = LazyLock::new(|| {
    let keys = r"^(mail_plugins|lda_mailbox_autosubscribe|auto|inbox|type|cause|path|precedence
        |sieve_(after\d*|plugins|global_extensions|execute_bin_dir)|\w*nosolicit_\w+
        |imapsieve_mailbox\d+_(name|causes|before)|sieve|imap_sieve|sieve_(extprograms|imapsieve)
        |vnd\.dovecot\.\w+|envelope|environment|fileinto|ihave|imap4flags|mailbox|regex|subaddress
        |special-use|variables)$";
    Regex::new(&format!("(?x){keys}")).expect("the expression is valid")
});
const OUR_VALUES: [&str; 12] = [
    "yes",
    "subscribe",
    "before",
    "after",
    "copy",
    "COPY",
    "*",
    "$mail_plugins",
    "sieve",
    "imap_sieve",
    "sieve_extprograms",
    "sieve_imapsieve",
];

pub fn text(settings: &Section) -> String {
    let body = settings.to_string();
    format!("{HEAD}{CHECKSUM}{}\n\n{body}", checksum(&body))
}

/// Whether `setup` wrote this, rather than the commands that `doctor` of 0.3.0 printed.
pub fn is_by_setup(text: &str) -> bool {
    text.lines().any(|line| line.starts_with(CHECKSUM))
}

/// Each value that the text gives the scripts' variable of this name, in either version's words.
pub fn variable(text: &str, name: &str) -> Vec<String> {
    let of_line = |line: &str| {
        let (key, value) = setting(line)?;
        (variable_of(&key) == Some(name)).then_some(value)
    };
    text.lines().filter_map(of_line).collect()
}

/// The lines that are the site's own work, or `None` if the file was not edited. `site` is the
/// site's other settings, from which we copy, and `folders` has the names of ours.
pub fn edits<'a>(text: &'a str, site: &str, folders: &[String]) -> Option<Vec<&'a str>> {
    if text.contains(&format!("{CHECKSUM}{}", checksum(text))) {
        return None;
    }
    let is_known = |word: &str| {
        OUR_VALUES.contains(&word)
            || word.strip_prefix('+').is_some_and(|extension| OUR_KEYS.is_match(extension))
            || word.contains("/nosolicit")
            || word.ends_with("/sieve-execute")
            || word.parse::<u32>().is_ok()
            || site.contains(word)
    };
    let is_ours = |line: &&str| match setting(line) {
        Some((key, _)) if variable_of(&key).is_some() => true,
        Some((key, value)) => OUR_KEYS.is_match(&key) && value.split_whitespace().all(is_known),
        None if line.starts_with("mailbox ") => folders.iter().any(|name| line.contains(name)),
        None => !line.starts_with('!'),
    };
    let edits: Vec<&str> = settings_lines(text).filter(|line| !is_ours(line)).collect();
    (is_by_setup(text) || !edits.is_empty()).then_some(edits)
}

/// It covers all but comments and the variables that may be edited.
fn checksum(text: &str) -> String {
    let is_kept = |line: &&str| {
        setting(line).is_some_and(|(key, _)| variable_of(&key).is_some_and(|it| KEPT.contains(&it)))
    };
    let covered: Vec<&str> = settings_lines(text).filter(|line| !is_kept(line)).collect();
    sha256(covered.join("\n").as_bytes())[..16].to_owned()
}

fn settings_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// The key and the value of a line, which a person may have ended with a comment.
fn setting(line: &str) -> Option<(String, String)> {
    let end = line.rfind('"').unwrap_or(0);
    let line = line[end..].find('#').map_or(line, |comment| &line[..end + comment]);
    Section::parse(line).values.pop()
}

fn variable_of(key: &str) -> Option<&str> {
    key.trim_start_matches("sieve_env_").strip_prefix("nosolicit_")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_name_is_no_edit_and_a_new_setting_is() {
        let written = text(&Section::parse("plugin {\nsieve_env_nosolicit_lists = Lists\n}\n"));
        let renamed = written.replace("= Lists", "= \"#1 Listen\" # ours").replace('\n', "\r\n");
        assert_eq!(variable(&renamed, "lists"), ["#1 Listen"]);
        assert_eq!(edits(&renamed, "", &[]), None);
        let added = written + "plugin {\nsieve_after2 = /own.sieve\n}\n";
        assert_eq!(edits(&added, "", &[]), Some(vec!["sieve_after2 = /own.sieve"]));
    }

    #[test]
    fn the_shipped_settings_count_as_unedited() {
        for name in ["dovecot.conf", "dovecot-2.4.conf"] {
            assert_eq!(edits(&harness::read(&format!("clients/sieve/{name}")), "", &[]), None);
        }
    }
}
