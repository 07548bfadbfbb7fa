//! `nosolicit setup`.

use super::exit::{Failure, Status};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Result<Status, Failure> {
    Err(Failure::Other(Status::Usage, "this command is not built yet".into()))
}
