//! The index and settings files that mail programs keep beside the mail. In a pattern, one `*` at
//! either end stands for any text.

/// Files that are never mail.
const FILES: [&[&str]; 10] = [
    // Thunderbird and SeaMonkey
    &["*.msf", "*.mab", "*.sqlite", "*.sqlite-wal", "*.sqlite-shm", "*.sqlite-journal", "*.wdseml"],
    &["msgFilterRules.dat", "popstate.dat", "rules.dat", "rulesbackup.dat", "hostinfo.dat"],
    &["panacea.dat", "virtualFolders.dat", "mailViews.dat", "training.dat", "traits.dat"],
    &[
        "filterlog.html",
        "junklog.html",
        "feeds.json*",
        "feeditems.json*",
        "feeds.rdf",
        "feeditems.rdf",
    ],
    &["prefs.js", "folderTree.json", "folderCache.json", "profiles.ini", "installs.ini"],
    // Apple Mail
    &["table_of_contents", "*.plist", "*.emlxpart", "Envelope Index*"],
    // Dovecot, Courier and Cyrus
    &["dovecot.index*", "dovecot.list.index*", "dovecot.map.index*", "dovecot.mailbox.log*"],
    &["dovecot-uid*", "dovecot-keywords", "dovecot-acl*", "maildirsize", "maildirfolder"],
    &["courierimap*", "courierpop3dsizelist", "cyrus.index", "cyrus.header", "cyrus.cache"],
    // Evolution
    &[
        "*.cmeta",
        "*.ev-summary",
        "*.ev-summary-meta",
        "*.ibex.index",
        "*.ibex.index.data",
        "folders.db",
    ],
];

/// Files that an mbox could share its name with, so that they count only if they are none.
const UNLESS_MBOX: [&str; 16] = [
    "subscriptions", // Dovecot
    "dovecot.*",
    "*.sieve",
    "*.svbin",
    "cyrus.*",
    "*.toc", // Eudora
    "*.pce",
    "Eudora.ini",
    "*.fol", // Windows Mail
    "*.oeaccount",
    "archive_browser.html", // Google Takeout
    "*.lock",               // Any program that writes to an mbox
    "*.rc",                 // Thunderbird's lists of newsgroups
    "Thumbs.db",            // Windows
    "desktop.ini",
    "*:Zone.Identifier",
];

/// Folders that hold no mail, or only copies for a search index.
const FOLDERS: [&str; 7] = [
    "*.mozmsgs",
    "MailData",
    "courierimapkeywords",
    "courierimaphieracl",
    "fts-flatcurve",
    "xapian-indexes",
    "lucene-indexes",
];

/// Thunderbird's own files at the top of a profile. Their names are too common to count elsewhere.
const PROFILE_FILES: [&str; 16] = [
    "*.json",
    "*.js",
    "*.db",
    "*.dat",
    "*.ini",
    "*.bin",
    "*.txt",
    "*.gpg",
    "*.gpg.old",
    "*lz4",
    "*.rdf",
    "*.xml",
    "*.mfl",
    "*.bak",
    "*.json.backup",
    "lock",
];

/// Thunderbird's own folders at the top of a profile.
const PROFILE_FOLDERS: [&str; 19] = [
    "cache2",
    "startupCache",
    "OfflineCache",
    "shader-cache",
    "safebrowsing",
    "thumbnails",
    "storage",
    "extension*",
    "browser-extension-data",
    "chrome",
    "calendar-data",
    "Photos",
    "crashes",
    "minidumps",
    "datareporting",
    "saved-telemetry-pings",
    "security_state",
    "settings",
    "scheduled-notifications",
];

pub fn is_file(name: &str) -> bool {
    FILES.iter().any(|patterns| matches_any(patterns, name))
}

pub fn is_file_unless_mbox(name: &str) -> bool {
    matches_any(&UNLESS_MBOX, name)
}

pub fn is_folder(name: &str) -> bool {
    matches_any(&FOLDERS, name)
}

pub fn is_profile_file(name: &str) -> bool {
    matches_any(&PROFILE_FILES, name)
}

pub fn is_profile_folder(name: &str) -> bool {
    matches_any(&PROFILE_FOLDERS, name)
}

fn matches_any(patterns: &[&str], name: &str) -> bool {
    patterns.iter().any(|pattern| match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
        (Some(end), _) => name.ends_with(end),
        (_, Some(start)) => name.starts_with(start),
        (None, None) => name.eq_ignore_ascii_case(pattern),
    })
}
