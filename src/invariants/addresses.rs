//! What must hold for any envelope address.
