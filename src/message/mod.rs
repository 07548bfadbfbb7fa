//! A message as the rest of the program sees it: its envelope, its header fields, its keywords, and
//! what the lookups found out about them.

pub mod address;
mod address_syntax;
mod batv;
pub mod by_name;
pub mod contact;
pub mod envelope;
pub mod extract;
pub mod field;
pub mod findings;
pub mod mime;
pub mod results;
mod srs;
