//! One message in, at most one request out.

pub mod isolated;
mod report;

pub use self::report::{Reason, Report, RequestResult};
