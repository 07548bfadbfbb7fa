//! The forms in which mail is stored.
