//! `nosolicit serve`

use std::{path::PathBuf, sync::Arc};

use super::exit::{Failure, Status};
use crate::{
    config::{Config, Socket},
    daemon::{self, Loader},
};

#[derive(clap::Args)]
pub struct Args {
    /// Listen here, not on milter.socket: inet:127.0.0.1:8865, inet6:[::1]:8865 or unix:PATH
    #[arg(long, value_name = "SPEC")]
    socket: Option<Socket>,
    /// Log and count what would happen, but change and refuse nothing
    #[arg(long)]
    dry_run: bool,
}

pub fn run(path: Option<PathBuf>, args: Args) -> Result<Status, Failure> {
    daemon::hold_hangups().map_err(Failure::system)?;
    let first = Config::load(path.as_deref())?;
    // If the default file vanishes, a reload must fail rather than drop the policy.
    let path = path.or(first.path.clone());
    let with_flags = move |mut config: Config| {
        config.milter.dry_run |= args.dry_run;
        config.milter.socket = args.socket.clone().unwrap_or(config.milter.socket);
        config
    };
    let first = with_flags(first);
    let load: Loader = Arc::new(move || Config::load(path.as_deref()).map(&with_flags));
    daemon::run(first, load).map_err(Failure::system)?;
    Ok(Status::Success)
}
