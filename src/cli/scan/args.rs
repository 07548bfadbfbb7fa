//! The arguments of `nosolicit scan`.

use std::{
    ffi::OsString,
    fs::File,
    io::{self, Read},
    net::IpAddr,
    path::{Path, PathBuf},
};

use clap::ValueHint;

use crate::message::envelope::parse_client;

/// The path that stands for standard input.
pub const STDIN: &str = "-";

#[derive(clap::Args)]
pub struct Args {
    /// The envelope sender; <> for the null sender
    #[arg(long, value_name = "ADDRESS", allow_hyphen_values = true)]
    pub from: Option<OsString>,
    /// An envelope recipient; may be repeated, or a list with commas
    #[arg(long, value_delimiter = ',', value_name = "ADDRESS", allow_hyphen_values = true)]
    pub to: Vec<OsString>,
    /// The address of the SMTP client
    #[arg(long, value_name = "IP", value_parser = |text: &str| parse_client(text).ok_or("expected an IP address"))]
    pub client: Option<IpAddr>,
    /// Treat the client as logged in under this name
    #[arg(long, value_name = "USER", allow_hyphen_values = true)]
    pub auth: Option<OsString>,
    /// Print one JSON object for each message
    #[arg(long, group = "output")]
    pub json: bool,
    /// Print only counts by class, rule and action
    #[arg(long, group = "output")]
    pub summary: bool,
    /// Copy one message to standard output with the changes made, whatever the action
    #[arg(long, group = "output")]
    pub filter: bool,
    /// An .eml file, an mbox, a Maildir or a folder of them [default: standard input]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
}

pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if path == STDIN { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}
