//! The library: looks up keywords, email addresses and telephone numbers in DNS. It knows nothing
//! of mail filtering.

pub mod ddds;
pub mod dns;
pub mod keyword;
pub mod resolver;
