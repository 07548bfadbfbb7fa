//! Looks for input whose cost grows faster than its size.

pub fn run() {}
