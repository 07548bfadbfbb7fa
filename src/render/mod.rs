//! Everything that we write into mail or SMTP. Outside text is made safe before it goes in.

pub mod published;
pub mod reply;
pub mod results;
pub mod subject;
