//! Text handling that knows nothing of mail or DNS: escaping, charsets, and enums with names.

pub mod charset;
pub mod escape;
pub mod named;
