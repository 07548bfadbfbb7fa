//! `nosolicit setup`.
