//! The library's public items.
