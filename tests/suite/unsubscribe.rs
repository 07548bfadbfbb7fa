//! `nosolicit unsubscribe`.
