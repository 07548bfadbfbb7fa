//! The built-in classes: what kind of mail a message is, by its header alone.
