//! One Dovecot, as `doveconf` shows it.

use std::{
    mem,
    path::{Path, PathBuf},
};

use super::{
    program,
    section::Section,
    settings::{Settings, Version, driver_of},
};

/// Where most systems keep dovecot.conf.
const USUAL_FILE: &str = "/etc/dovecot/dovecot.conf";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Protocol {
    Lmtp,
    Lda,
    Imap,
}

impl Protocol {
    pub const ALL: [Self; 3] = [Self::Lmtp, Self::Lda, Self::Imap];
    pub const DELIVERING: [Self; 2] = [Self::Lmtp, Self::Lda];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lmtp => "lmtp",
            Self::Lda => "lda",
            Self::Imap => "imap",
        }
    }
}

#[derive(Clone)]
pub struct Instance {
    /// The absolute path of dovecot.conf.
    pub file: PathBuf,
    /// The version's whole number, such as 2.3.19.1.
    pub release: String,
    pub global: Settings,
    /// With the `protocol` blocks applied, in the order of [`Protocol::ALL`].
    protocols: [Settings; 3],
}

/// The absolute path of dovecot.conf, which need not load. Without a file, it is the one that
/// Dovecot was built for.
pub fn locate(file: Option<&Path>) -> PathBuf {
    let built_for = || named_file(&program::output("doveconf", &["-d".to_owned()]).ok()?);
    let file = file.map(Path::to_owned).or_else(built_for).unwrap_or(USUAL_FILE.into());
    std::path::absolute(&file).unwrap_or(file)
}

/// The first line of `doveconf` reads "# 2.3.19.1 (9b53102964): /etc/dovecot/dovecot.conf".
fn named_file(output: &str) -> Option<PathBuf> {
    Some(output.lines().next()?.split_once(": ")?.1.into())
}

impl Instance {
    /// Runs `doveconf` once. Without a file, it reads the one that Dovecot was built for.
    pub fn read(file: Option<&Path>) -> Result<Self, String> {
        let named = file.iter().flat_map(|file| ["-c".to_owned(), file.display().to_string()]);
        let args: Vec<String> = named.chain(["-a".to_owned()]).collect();
        let text = program::output("doveconf", &args)?;
        let release = text.split([' ', ':', '\n']).nth(1).unwrap_or_default().to_owned();
        let version = match release.get(..4) {
            Some("2.3.") => Version::V2_3,
            Some("2.4.") => Version::V2_4,
            _ => return Err(format!("Dovecot's version is {release:?}, and not 2.3 or 2.4")),
        };
        let all = Section::parse(&text);
        Ok(Self {
            file: locate(file.map(Path::to_owned).or(named_file(&text)).as_deref()),
            release,
            protocols: Protocol::ALL.map(|it| Settings::new(version, all.for_protocol(it.name()))),
            global: Settings::new(version, all),
        })
    }

    /// What delivers the site's mail. Any site could use `dovecot-lda`, so LMTP says more.
    pub fn delivery(&self) -> Protocol {
        let serves_lmtp = self.global.words(&["protocols"]).contains(&"lmtp");
        if serves_lmtp { Protocol::Lmtp } else { Protocol::Lda }
    }

    /// The settings that hold for this protocol.
    pub fn of(&self, protocol: Protocol) -> &Settings {
        &self.protocols[protocol as usize]
    }

    /// The place for settings that are this protocol's alone.
    pub fn block_of(&mut self, protocol: Protocol) -> &mut Settings {
        &mut self.protocols[protocol as usize]
    }

    /// The place for this protocol's Sieve settings. If the site keeps some in `protocol` blocks,
    /// which overrule global ones, ours go there too.
    pub fn sieve_of(&mut self, protocol: Protocol) -> &mut Settings {
        let has_sieve_in_blocks =
            self.global.current.of_kind("protocol").any(|(_, block)| has_sieve_settings(block));
        if has_sieve_in_blocks { self.block_of(protocol) } else { &mut self.global }
    }

    /// The settings that were found missing since the last call.
    pub fn take_missing(&mut self) -> Section {
        let mut all = mem::take(&mut self.global.missing);
        for protocol in Protocol::ALL {
            let missing = mem::take(&mut self.block_of(protocol).missing);
            if !missing.is_empty() {
                all.sections.insert(format!("protocol {}", protocol.name()), missing);
            }
        }
        all
    }

    /// Dovecot 2.4 shows this setting only if it was changed, or is asked for.
    pub fn state_dir(&self) -> Result<PathBuf, String> {
        let shown = self.global.current.get(&["state_dir"]);
        if !shown.is_empty() {
            return Ok(shown.into());
        }
        let args = ["-c", &self.file.to_string_lossy(), "-h", "state_dir"].map(str::to_owned);
        Ok(program::output("doveconf", &args)?.trim().into())
    }

    /// A static user database cannot list its users.
    pub fn can_list_users(&self) -> bool {
        self.global.current.of_kind("userdb").any(|userdb| driver_of(userdb) != "static")
    }

    /// Whether Pigeonhole is missing. A plugin that is named and not there would stop all delivery.
    pub fn lacks_sieve(&self) -> bool {
        std::fs::read_dir(self.global.current.get(&["mail_plugin_dir"])).is_ok_and(|entries| {
            !entries.flatten().any(|it| it.file_name().to_string_lossy().contains("_sieve_plugin"))
        })
    }

    /// Why IMAPSieve would crash on a move here, if it would. Pigeonhole 2.4.3 fixed that.
    pub fn crash_on_move(&self) -> Option<String> {
        let numbers: Vec<u32> =
            self.release.split(['.', '-']).map_while(|it| it.parse().ok()).collect();
        let imap = self.of(Protocol::Imap);
        let options = imap.words(&["mail_attachment_detection_options"]);
        if numbers >= vec![2, 4, 3] || !options.iter().any(|it| it.starts_with("add-flags")) {
            return None;
        }
        let get = |key: &str| imap.current.get(&[key]);
        // Dovecot 2.4 shows this one in a section.
        let hard_links = [
            get("maildir_copy_with_hardlinks"),
            imap.current.get(&["maildir", "copy_with_hardlinks"]),
        ];
        let partner = if get("mail_driver") == "mbox" || get("mail_location").starts_with("mbox:") {
            "mail is kept in mbox files"
        } else if hard_links.contains(&"no") {
            "maildir_copy_with_hardlinks is off"
        } else {
            return None;
        };
        Some(format!(
            "Dovecot {} can crash on a move while choices are on, because \
             mail_attachment_detection_options has add-flags and {partner}.",
            self.release
        ))
    }
}

fn has_sieve_settings(block: &Section) -> bool {
    let mut keys = block.values.keys().chain(block.sections.keys());
    keys.any(|key| key.starts_with("sieve_") || key.starts_with("imapsieve_"))
        || block.sections.get("plugin").is_some_and(has_sieve_settings)
}
