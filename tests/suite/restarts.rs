//! Restarts under real MTAs.
