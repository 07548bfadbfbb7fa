//! What must hold for any stored mail.
