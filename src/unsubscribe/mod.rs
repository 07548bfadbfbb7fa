//! One message in, at most one request out.
