//! Agrees with the MTA on what it sends, and on which of that it waits for a reply to.

use indymilter::{
    Actions, MacroStage, ProtoOpts,
    message::{
        PROTOCOL_VERSION,
        command::{CommandKind, OptNegPayload},
        reply::Reply,
    },
};

use super::{macros, wire::Fault};

const OLDEST_VERSION: u32 = 2;
const NEEDED: Actions =
    Actions::ADD_HEADER.union(Actions::CHANGE_HEADER).union(Actions::QUARANTINE);
/// The steps that the MTA may leave out, or need not wait for. MAIL is not among them: the MTA would
/// keep it in a buffer, and a shutdown must know of every message that is under way.
const WANTED: ProtoOpts = ProtoOpts::NO_CONNECT
    .union(ProtoOpts::NO_HELO)
    .union(ProtoOpts::NO_DATA)
    .union(ProtoOpts::NO_EOH)
    .union(ProtoOpts::NO_BODY)
    .union(ProtoOpts::NO_UNKNOWN)
    .union(ProtoOpts::NOREPLY_HEADER);

/// The protocol options that were agreed.
#[derive(Clone, Copy, Debug)]
pub struct Terms(ProtoOpts);

impl Terms {
    pub fn awaits_reply(self, kind: CommandKind) -> bool {
        match kind {
            CommandKind::Header => !self.0.contains(ProtoOpts::NOREPLY_HEADER),
            CommandKind::Rcpt => !self.0.contains(ProtoOpts::NOREPLY_RCPT),
            CommandKind::Abort
            | CommandKind::DefMacros
            | CommandKind::Quit
            | CommandKind::QuitNc => false,
            _ => true,
        }
    }
}

/// The terms, and the reply that tells the MTA of them. It asks for nothing that was not offered, as
/// the MTA would close the connection.
pub fn negotiate(
    offer: &OptNegPayload,
    may_defer_recipients: bool,
) -> Result<(Terms, Reply), Fault> {
    if offer.version < OLDEST_VERSION {
        return Err(Fault::Protocol("the MTA's protocol version is older than 2"));
    }
    if !offer.actions.contains(NEEDED) {
        return Err(Fault::Protocol(
            "the MTA does not let milters add and change headers and hold mail",
        ));
    }
    let wanted = if may_defer_recipients { WANTED } else { WANTED | ProtoOpts::NOREPLY_RCPT };
    let opts = wanted & offer.opts;
    let actions = NEEDED | (offer.actions & Actions::REQUEST_MACROS);
    let macros = [
        (MacroStage::Mail, macros::AT_MAIL.into()),
        (MacroStage::Rcpt, macros::AT_RCPT.into()),
        (MacroStage::Eom, macros::AT_END.into()),
    ];
    let macros = macros.into_iter().filter(|_| actions.contains(Actions::REQUEST_MACROS)).collect();
    Ok((
        Terms(opts),
        Reply::OptNeg { version: offer.version.min(PROTOCOL_VERSION), actions, opts, macros },
    ))
}
