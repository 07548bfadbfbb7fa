//! All that knows Dovecot.
