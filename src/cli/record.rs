//! `nosolicit record`

use std::io::{self, Write};

use super::{
    exit::{Failure, Status},
    terminal::{self, counted},
};
use crate::lookup::{
    ddds::{no_solicit, uri},
    keyword::Keyword,
};

#[derive(clap::Args)]
pub struct Args {
    /// A keyword under a domain of yours, such as com.example:ADV
    keyword: String,
    /// The http, https or ftp page that explains it
    uri: String,
    /// Write the form that BIND accepts too
    #[arg(long)]
    bind: bool,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let usage = |message: String| Failure::Other(Status::Usage, message);
    let bad_keyword =
        |why: &dyn std::error::Error| usage(format!("cannot publish {:?}: {why}", args.keyword));
    let keyword =
        Keyword::parse(args.keyword.trim().as_bytes()).map_err(|why| bad_keyword(&why))?;
    let domain = keyword.class.domain().map_err(|why| bad_keyword(&why))?;
    let uri = uri::explanation(args.uri.trim().into()).map_err(|_| {
        usage(format!("cannot publish {:?}: {}", args.uri, uri::EXPECTED_EXPLANATION))
    })?;
    let record = no_solicit::record(&uri, args.bind).map_err(|excess| {
        usage(format!("the URI is {} too long for a NAPTR record", counted(excess, "character")))
    })?;

    writeln!(io::stdout(), "{domain} IN NAPTR {record}").map_err(Failure::Output)?;
    let note = if args.bind {
        "BIND refuses the empty expression that RFC 4095 requires, so this record has .* in its place"
    } else {
        "BIND refuses this form of RFC 4095, in a zone and as a resolver; --bind prints one that it accepts"
    };
    terminal::remark("note", note);
    Ok(Status::Success)
}
