//! A message as the rest of the program sees it: its envelope, its header fields, its keywords, and
//! what the lookups found out about them.

pub mod extract;
pub mod findings;
pub mod mime;
