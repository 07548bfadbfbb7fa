//! What must hold for any encoded words.
