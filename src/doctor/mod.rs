//! Checks whether this host's mail really passes through the milter.
