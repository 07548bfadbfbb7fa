//! `nosolicit doctor`, against MTAs in which each trouble really happens.
