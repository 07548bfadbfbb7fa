//! The folders that the scripts fill, and the namespace that holds them.

use super::{
    section::Section,
    settings::{Settings, Version},
};

const KIND: &str = "namespace";

/// Our folders, whose names a site can set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Folder {
    Newsletters,
    Lists,
    Unwanted,
    Choices,
    Unsubscribe,
}

impl Folder {
    pub const ALL: [Self; 5] =
        [Self::Newsletters, Self::Lists, Self::Unwanted, Self::Choices, Self::Unsubscribe];

    /// The setting `nosolicit_VARIABLE` has its name.
    pub fn variable(self) -> &'static str {
        ["newsletters", "lists", "unwanted", "choices", "unsubscribe"][self as usize]
    }

    pub fn usual_name(self) -> &'static str {
        ["Newsletters", "Lists", "Unwanted", "Choices", "Unsubscribe"][self as usize]
    }
}

/// The namespace in which a user's own folders are.
pub struct Namespace {
    /// The title that opens its section again, or makes it. Dovecot 2.3 allows one with no name.
    title: String,
    pub prefix: String,
    /// Its settings, if the site has a section for it.
    section: Option<Section>,
}

impl Namespace {
    pub fn of(settings: &Settings) -> Self {
        let is_own = |it: &Section| is_private(it) && it.own(KIND, "disabled") != "yes";
        let own = || settings.current.of_kind(KIND).filter(|it| is_own(it.1));
        let is_plain =
            |it: &Section| it.own(KIND, "prefix").is_empty() && it.own(KIND, "hidden") != "yes";
        let found = own().find(|it| is_plain(it.1));
        match found.or_else(|| own().find(|it| it.1.own(KIND, "inbox") == "yes")) {
            Some((title, section)) => Self {
                title: title.to_owned(),
                prefix: section.own(KIND, "prefix").to_owned(),
                section: Some(section.clone()),
            },
            None => Self { title: format!("{KIND} inbox"), prefix: String::new(), section: None },
        }
    }

    /// Nothing can be added to a section with no name.
    pub fn has_name(&self) -> bool {
        self.title.trim() != KIND
    }

    /// Has Dovecot show this folder to every user.
    pub fn need_folder(&self, settings: &mut Settings, name: &str) {
        let mailbox = format!("mailbox {name}");
        let of_site = self.section.as_ref().and_then(|it| it.sections.get(&mailbox));
        if of_site.is_some_and(|it| it.own("mailbox", "auto") == "subscribe") {
            return;
        }
        if !self.has_name() {
            return settings.need(&["lda_mailbox_autosubscribe"], "yes");
        }
        if self.section.is_none() {
            // The namespace that Dovecot assumes is gone as soon as one is named.
            settings.need(&[&self.title, "inbox"], "yes");
        }
        settings.need(&[&self.title, &mailbox, "auto"], "subscribe");
    }
}

/// The value that a site has written into its copy of a script, in place of a variable's.
pub fn name_in(script: &str, variable: &str) -> Option<String> {
    let quoted_after = |start: &str| -> Vec<&str> {
        let rests = script.lines().filter_map(|line| line.trim_start().strip_prefix(start));
        rests.filter_map(|rest| rest.split('"').next()).filter(|it| !it.contains("${")).collect()
    };
    // The script of 0.2.0 had the two names only in its actions.
    match (variable, &quoted_after("fileinto :create \"")[..]) {
        ("lists", [name, _]) | ("newsletters", [_, name]) => Some(name.to_string()),
        _ => quoted_after(&format!("set \"{variable}\" \"")).first().map(|it| it.to_string()),
    }
}

/// An expression for Sieve that matches the shared and public folders. It is empty if none are.
pub fn shared_expression(settings: &Settings) -> String {
    // A prefix may go on with a variable for the folder's owner.
    let variable = if settings.version == Version::V2_3 { &['%'][..] } else { &['%', '$'] };
    let shared = settings.current.of_kind(KIND).filter(|it| !is_private(it.1));
    let starts = shared.filter_map(|it| it.1.own(KIND, "prefix").split(variable).next());
    let starts: Vec<String> = starts.filter(|start| !start.is_empty()).map(escaped).collect();
    if starts.is_empty() { String::new() } else { format!("^({})", starts.join("|")) }
}

fn is_private(namespace: &Section) -> bool {
    matches!(namespace.own(KIND, "type"), "" | "private")
}

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '^' => r"\^".to_owned(),
        c if r".[$()|*+?{\".contains(c) => format!("[{c}]"),
        c => c.to_string(),
    };
    text.chars().map(escape).collect()
}
