//! Checks whether this host's mail really passes through the milter.
//!
//! It reads the configurations of nosolicit, the MTA and Dovecot, and connects to the milter's socket
//! and to the resolvers. It changes nothing and sends no mail.

mod address;
mod check;
mod configuration;
pub mod dovecot;
mod handshake;
mod needs;
mod postfix;
mod resolvers;
mod sendmail;
mod service;
mod supervisor;
mod systemd;
mod verifier;

use std::path::{Path, PathBuf};

pub use self::{
    check::{Check, Grade},
    configuration::Invocation,
};
use self::{needs::Needs, supervisor::Supervisor};
use crate::config::Socket;

const SENDMAIL_CF: &str = "/etc/mail/sendmail.cf";

/// The MTAs to look at. If neither is named, it is the one that is installed.
pub struct MtaPaths {
    /// The folder of main.cf and master.cf.
    pub postfix: Option<PathBuf>,
    /// The file sendmail.cf.
    pub sendmail: Option<PathBuf>,
}

/// Runs the checks, and gives them in the order in which to fix them. Without `mta`, none is
/// looked at.
pub async fn examine(invocation: &Invocation<'_>, mta: Option<&MtaPaths>) -> Vec<Check> {
    let config = match invocation.load("nothing else was checked") {
        Ok(config) => config,
        Err(fault) => return vec![fault],
    };
    let supervisor = Supervisor::of_host();
    let needs = Needs::new(&config, unit_socket(invocation), supervisor);

    let mut checks = configuration::check(&config, invocation, supervisor);
    let daemon = handshake::check(&needs.socket, needs.has_socket_unit, supervisor).await;
    let daemon_answers = daemon.grade == Grade::Ok;
    checks.push(daemon);
    if let Some(unit) = invocation.is_default().then(systemd::service).flatten() {
        checks.extend(service::check(&unit, daemon_answers));
    }
    checks.extend(mta.into_iter().flat_map(|mta| mta_checks(mta, &needs)));
    checks.extend(resolvers::check(&config.pipeline.dns, supervisor).await);
    checks
}

/// Asks only whether the daemon answers. A fault gets it restarted, so there is none for what a
/// restart would not fix. The configuration is read only if nothing else names the socket.
pub async fn examine_daemon(invocation: &Invocation<'_>) -> Vec<Check> {
    let (supervisor, unit_socket) = (Supervisor::of_host(), unit_socket(invocation));
    let has_socket_unit = unit_socket.is_some();
    let socket = match unit_socket.or(invocation.flags.socket.clone()) {
        Some(socket) => Ok(socket),
        None => invocation.load("the socket is not known").map(|config| config.listen.socket),
    };
    match socket {
        Ok(socket) => vec![handshake::check(&socket, has_socket_unit, supervisor).await],
        // The daemon keeps the configuration that it started with, and could not start with this.
        Err(fault) => vec![Check { grade: Grade::Warning, ..fault }],
    }
}

/// The socket of `nosolicit.socket`, if the service reads this configuration.
fn unit_socket(invocation: &Invocation<'_>) -> Option<Socket> {
    let is_of_service = invocation.is_default() && invocation.flags.socket.is_none();
    is_of_service.then(systemd::active_socket).flatten()
}

fn mta_checks(mta: &MtaPaths, needs: &Needs) -> Vec<Check> {
    if mta.postfix.is_some() || mta.sendmail.is_some() {
        let of_postfix = mta.postfix.iter().flat_map(|folder| postfix::check(Some(folder), needs));
        let of_sendmail = mta.sendmail.iter().flat_map(|file| sendmail::check(file, needs));
        of_postfix.chain(of_sendmail).collect()
    } else if postfix::is_installed() && !is_sendmail_chosen() {
        postfix::check(None, needs)
    } else if Path::new(SENDMAIL_CF).exists() {
        sendmail::check(Path::new(SENDMAIL_CF), needs)
    } else {
        let fault = Check::fault("mta", "Neither Postfix nor Sendmail is set up on this host.");
        vec![
            fault
                .with_step("Name its configuration with --postfix or --sendmail.")
                .with_step("If the MTA runs elsewhere, use --no-mta."),
        ]
    }
}

/// Whether a host that has both MTAs has made Sendmail its own, as Red Hat's alternatives do.
fn is_sendmail_chosen() -> bool {
    let target = std::fs::read_link("/etc/alternatives/mta").unwrap_or_default();
    let name = target.file_name().unwrap_or_default();
    (name == "sendmail.sendmail" || name == "sendmail") && Path::new(SENDMAIL_CF).exists()
}
