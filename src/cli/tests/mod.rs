//! The man pages and completions under packaging/ follow from the docs and the arguments.
//! `NOSOLICIT_UPDATE=1 cargo test packaged` writes them anew.

mod roff;

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;

fn assert_current(path: &str, content: &str) {
    if std::env::var_os("NOSOLICIT_UPDATE").is_some() {
        std::fs::write(harness::project(path), content).unwrap();
    }
    assert!(
        harness::read(path) == content,
        "{path} is stale: NOSOLICIT_UPDATE=1 cargo test packaged"
    );
}

#[test]
fn packaged_completions_are_current() {
    for (shell, name) in [
        (Shell::Bash, "nosolicit.bash"),
        (Shell::Fish, "nosolicit.fish"),
        (Shell::Zsh, "_nosolicit"),
    ] {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Cli::command(), "nosolicit", &mut script);
        assert_current(&format!("packaging/completions/{name}"), str::from_utf8(&script).unwrap());
    }
}

#[test]
fn packaged_man_pages_are_current() {
    for (source, name, section, summary) in [
        ("commands", "nosolicit", 8, "milter that tells recipients what kind of mail they got"),
        ("configuration", "nosolicit.toml", 5, "configuration of the nosolicit milter"),
    ] {
        let page = roff::page(name, section, summary, &harness::read(&format!("docs/{source}.md")));
        assert_current(&format!("packaging/man/{name}.{section}"), &page);
    }
}

#[test]
fn every_flag_is_in_the_manual() {
    let manual = harness::read("docs/commands.md");
    for command in Cli::command().get_subcommands() {
        let section =
            manual.split("\n## ").find(|section| section.starts_with(command.get_name())).unwrap();
        for flag in command.get_arguments().filter_map(|argument| argument.get_long()) {
            assert!(section.contains(&format!("| `--{flag}")), "{} --{flag}", command.get_name());
        }
    }
}
