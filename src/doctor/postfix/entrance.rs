//! The services by which mail enters Postfix, and the milters that it meets at each.

use std::path::Path;

use super::{
    list,
    postconf::{Instance, Service, Setting},
    route::{Route, real_path},
};
use crate::{
    config::Socket,
    doctor::{address, needs::Needs},
};

const PUBLIC_PORTS: [&str; 2] = ["25", "smtp"];
const SUBMISSION_PORTS: [&str; 5] = ["587", "submission", "465", "submissions", "smtps"];

pub struct Entrance<'a> {
    pub instance: &'a Instance,
    /// An SMTP server, or `pickup` for the `sendmail` command, or `qmqpd`.
    pub service: &'a Service,
    /// The service that connects to the milters: an SMTP server itself, and otherwise `cleanup`.
    pub caller: &'a Service,
    /// `smtpd_milters` or `non_smtpd_milters`.
    pub setting: Setting<'a>,
    pub milters: Vec<String>,
    /// The index in `milters` of the one that is meant to be nosolicit.
    pub ours: Option<usize>,
}

impl<'a> Entrance<'a> {
    pub fn all(instance: &'a Instance, needs: &Needs) -> Vec<Self> {
        instance.services.iter().filter_map(|service| Self::new(instance, service, needs)).collect()
    }

    fn new(instance: &'a Instance, service: &'a Service, needs: &Needs) -> Option<Self> {
        let (caller, parameter) = match &service.program[..] {
            "smtpd" => (service, "smtpd_milters"),
            "pickup" | "qmqpd" => {
                let name = service.get("cleanup_service_name");
                (instance.services.iter().find(|other| other.name == name)?, "non_smtpd_milters")
            }
            _ => return None,
        };
        let setting = instance.setting(caller, parameter);
        let milters = list::items(setting.value);
        let mut entrance = Self { instance, service, caller, setting, milters, ours: None };
        entrance.ours = entrance.milters.iter().position(|item| entrance.is_ours(item, needs));
        Some(entrance)
    }

    /// A path that would be right but for the chroot counts too, so that it can be reported.
    fn is_ours(&self, item: &str, needs: &Needs) -> bool {
        match &needs.socket {
            Socket::Inet(listening) => {
                list::tcp(item).is_some_and(|(host, port)| address::reaches(host, port, *listening))
            }
            Socket::Unix(socket) => list::path(item).is_some_and(|path| {
                self.route(path).ends_at(socket)
                    || real_path(&self.queue().join(path)) == real_path(socket)
            }),
        }
    }

    pub fn queue(&self) -> &Path {
        Path::new(self.instance.get("queue_directory"))
    }

    pub fn route(&self, path: &str) -> Route {
        Route::follow(path, self.queue(), self.caller.is_chrooted)
    }

    pub fn override_options(&self) -> Setting<'a> {
        self.instance.setting(self.service, "receive_override_options")
    }

    pub fn has_no_milters(&self) -> bool {
        list::items(self.override_options().value).iter().any(|option| option == "no_milters")
    }

    /// Whether its mail is given to nosolicit.
    pub fn passes_us(&self) -> bool {
        self.ours.is_some() && !self.has_no_milters()
    }

    /// The address and port on which it listens. The address is empty if it listens on all.
    pub fn listener(&self) -> (&str, &str) {
        self.service.name.rsplit_once(':').unwrap_or(("", &self.service.name))
    }

    /// Whether it is where other sites deliver. Behind postscreen, that is a `pass` service.
    pub fn is_public(&self) -> bool {
        self.service.kind == "pass" || PUBLIC_PORTS.contains(&self.listener().1)
    }

    /// Whether it takes the site's own outgoing mail.
    pub fn is_outgoing(&self) -> bool {
        self.service.program != "smtpd"
            || SUBMISSION_PORTS.contains(&self.listener().1)
            || self.service.get("milter_macro_daemon_name") == "ORIGINATING"
    }
}
