//! Which DNS server is asked, and how.
