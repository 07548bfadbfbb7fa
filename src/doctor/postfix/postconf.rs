//! Reads Postfix's configuration through `postconf`, as each service of master.cf sees it.

use std::{collections::HashMap, path::Path};

use super::list;
use crate::{
    doctor::{address::Families, check::Check},
    dovecot::program::{self, quoted},
};

/// The parameters that the checks read.
const PARAMETERS: [&str; 23] = [
    "cleanup_service_name",
    "compatibility_level",
    "config_directory",
    "content_filter",
    "inet_interfaces",
    "inet_protocols",
    "mail_owner",
    "master_service_disable",
    "milter_default_action",
    "milter_macro_daemon_name",
    "multi_instance_directories",
    "multi_instance_enable",
    "non_smtpd_milters",
    "queue_directory",
    "receive_override_options",
    "smtpd_client_restrictions",
    "smtpd_helo_restrictions",
    "smtpd_milter_maps",
    "smtpd_milters",
    "smtpd_proxy_filter",
    "smtpd_recipient_restrictions",
    "smtpd_relay_restrictions",
    "smtpd_sender_restrictions",
];
/// The programs whose parameters matter. Others keep those of main.cf.
const PROGRAMS: [&str; 4] = ["smtpd", "pickup", "qmqpd", "cleanup"];

/// Values by the name of their parameter.
type Parameters = HashMap<String, String>;

/// One Postfix instance.
pub struct Instance {
    /// ` -c FOLDER` as a shell reads it, or nothing for the default instance.
    option: String,
    main_as_written: Parameters,
    main: Parameters,
    /// Those that `master_service_disable` leaves running.
    pub services: Vec<Service>,
    /// The default action under which mail waits. Where this version knows `shutdown`, it is that,
    /// since `tempfail` fails all later messages of a session too.
    pub waiting_action: &'static str,
}

/// A line of master.cf.
#[derive(PartialEq, Eq)]
pub struct Service {
    pub name: String,
    /// `inet`, `unix` or `pass`.
    pub kind: String,
    pub program: String,
    pub is_chrooted: bool,
    /// Whether its line names the `sendmail` command, as that of a `pipe` filter may.
    pub runs_sendmail: bool,
    /// Its `-o` options, as they are written.
    overrides: Parameters,
    /// Main.cf with the overrides laid over it, and variables expanded.
    effective: Parameters,
}

/// One parameter as one service sees it.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    instance: &'a Instance,
    pub name: &'static str,
    /// With variables expanded.
    pub value: &'a str,
    pub as_written: &'a str,
    /// The service whose line in master.cf decides the value. None if main.cf does.
    pub service: Option<&'a Service>,
}

impl Instance {
    pub fn read(folder: Option<&Path>) -> Result<Self, String> {
        let postconf = |options: Vec<String>, names: &[&str]| {
            let folder =
                folder.iter().flat_map(|path| ["-c".to_owned(), path.display().to_string()]);
            let names = names.iter().map(|name| name.to_string());
            program::output("postconf", &folder.chain(options).chain(names).collect::<Vec<_>>())
        };
        // Each service gets a run of its own, since an override can change a variable that a
        // parameter of main.cf uses.
        let expanded = |overrides: &Parameters| {
            let options = overrides
                .iter()
                .flat_map(|(name, value)| ["-o".to_owned(), format!("{name}={value}")]);
            postconf(options.chain(["-x".to_owned()]).collect(), &PARAMETERS)
                .map(|text| parameters(&text, ""))
        };
        let main = expanded(&Parameters::new())?;
        let all_overrides = postconf(vec!["-P".to_owned()], &[])?;

        let mut services = Vec::new();
        for line in postconf(vec!["-M".to_owned()], &[])?.lines() {
            let columns: Vec<&str> = line.split_whitespace().collect();
            let [name, kind, _, _, chroot, _, _, program, ..] = columns[..] else {
                continue;
            };
            if is_disabled(name, kind, value(&main, "master_service_disable")) {
                continue;
            }
            let overrides = parameters(&all_overrides, &format!("{name}/{kind}/"));
            let differs = PROGRAMS.contains(&program) && !overrides.is_empty();
            let is_chrooted_by_default = value(&main, "compatibility_level") == "0";
            services.push(Service {
                name: name.to_owned(),
                kind: kind.to_owned(),
                program: program.to_owned(),
                is_chrooted: chroot == "y" || (chroot == "-" && is_chrooted_by_default),
                runs_sendmail: columns.iter().any(|word| word.ends_with("/sendmail")),
                effective: if differs { expanded(&overrides)? } else { main.clone() },
                overrides,
            });
        }
        // Only postscreen hands connections to a `pass` service.
        if !services.iter().any(|service| service.kind == "inet") {
            services.retain(|service| service.kind != "pass");
        }
        let default_action = postconf(vec!["-dh".to_owned()], &["milter_default_action"])?;
        Ok(Self {
            waiting_action: if default_action.trim() == "shutdown" {
                "shutdown"
            } else {
                "tempfail"
            },
            option: folder
                .map(|path| format!(" -c {}", quoted(path.display())))
                .unwrap_or_default(),
            main_as_written: parameters(&postconf(Vec::new(), &PARAMETERS)?, ""),
            main,
            services,
        })
    }

    /// A parameter of main.cf.
    pub fn get(&self, name: &str) -> &str {
        value(&self.main, name)
    }

    pub fn is_on(&self, name: &str) -> bool {
        self.get(name).eq_ignore_ascii_case("yes")
    }

    pub fn families(&self) -> Families {
        let protocols = list::items(&self.get("inet_protocols").to_lowercase());
        let has = |name: &str| protocols.iter().any(|it| it == name || it == "all");
        Families { has_ipv4: has("ipv4"), has_ipv6: has("ipv6") }
    }

    pub fn setting<'a>(&'a self, service: &'a Service, name: &'static str) -> Setting<'a> {
        let effective = service.get(name);
        let (as_written, service) = match service.overrides.get(name) {
            Some(as_written) => (&as_written[..], Some(service)),
            None if effective != self.get(name) => (effective, Some(service)),
            None => (value(&self.main_as_written, name), None),
        };
        Setting { instance: self, name, value: effective, as_written, service }
    }
}

/// The first pattern that matches decides. It is a type or `name/type`, perhaps with `!` before it.
fn is_disabled(name: &str, kind: &str, patterns: &str) -> bool {
    let names = [kind.to_owned(), format!("{name}/{kind}"), format!("{name}.{kind}")];
    let patterns = list::items(patterns);
    let matches = |it: &&String| names.iter().any(|name| name == it.trim_start_matches('!'));
    patterns.iter().find(matches).is_some_and(|pattern| !pattern.starts_with('!'))
}

/// The lines `PREFIXname = value` of postconf's output.
fn parameters(text: &str, prefix: &str) -> Parameters {
    let pairs = text.lines().filter_map(|line| line.strip_prefix(prefix)?.split_once('='));
    pairs.map(|(name, value)| (name.trim().to_owned(), value.trim().to_owned())).collect()
}

fn value<'a>(parameters: &'a Parameters, name: &str) -> &'a str {
    parameters.get(name).map_or("", String::as_str)
}

impl Service {
    pub fn get(&self, name: &str) -> &str {
        value(&self.effective, name)
    }

    pub fn overrides(&self, name: &str) -> bool {
        self.overrides.contains_key(name)
    }

    /// Its name as `postconf -P` has it, such as `submission/inet`.
    pub fn id(&self) -> String {
        format!("{}/{}", self.name, self.kind)
    }
}

impl<'a> Setting<'a> {
    /// Its name and where it is set, for a message.
    pub fn describe(&self) -> String {
        match self.service {
            Some(service) => format!("{} of {} in master.cf", self.name, service.id()),
            None => format!("{} in main.cf", self.name),
        }
    }

    /// The list of milters in main.cf that this one refers to, as `non_smtpd_milters` often does
    /// to `$smtpd_milters`. Without such a reference, it is this setting.
    pub fn source(&self) -> Self {
        let items = list::items(self.as_written);
        let is_named = |name: &&str| {
            *name != self.name
                && items.iter().any(|it| {
                    it.starts_with('$') && it.trim_matches(['$', '{', '}', '(', ')']) == *name
                })
        };
        let instance = self.instance;
        match ["smtpd_milters", "non_smtpd_milters"].into_iter().find(is_named) {
            Some(name) => {
                let as_written = value(&instance.main_as_written, name);
                Self { instance, name, value: instance.get(name), as_written, service: None }
            }
            None => *self,
        }
    }

    /// Adds the commands that give its whole list this form. A reference to another list stays.
    pub fn fix_list(&self, check: Check, items: &[String]) -> Check {
        let source = self.source();
        if source.value == self.value { source } else { *self }.fix(check, items)
    }

    /// The same, to be changed for this service alone.
    pub fn only_for(self, service: &'a Service) -> Self {
        Self { service: Some(service), ..self }
    }

    /// Adds the commands that give it these items to a check's fix.
    pub fn fix(&self, check: Check, items: &[String]) -> Check {
        self.set(check, items).with_command(format!("postfix{} reload", self.instance.option))
    }

    /// The same without the reload, for a fix that goes on.
    pub fn set(&self, check: Check, items: &[String]) -> Check {
        let (option, name) = (&self.instance.option, self.name);
        let assignment = match self.service {
            // `postconf -P` refuses spaces.
            Some(it) => format!("-P {}", quoted(format!("{}/{name}={}", it.id(), items.join(",")))),
            None => quoted(format!("{name}={}", list::with_spaces(items))),
        };
        check.with_command(format!("postconf{option} {assignment}"))
    }
}
