//! Bounce address tags (BATV), which a sending site puts into the envelope sender of each message.

/// The local part without its tag, if it has one. It must be in lower case.
pub fn untagged(local: &str) -> Option<&str> {
    // The sub-address form: news+prvs=0123abcdef
    if let Some((plain, tag)) = local.rsplit_once("+prvs=") {
        return is_tag(tag).then_some(plain);
    }
    let (scheme, rest) = local.split_once('=')?;
    let (tag, plain) = match scheme {
        // Barracuda: btv1==0123abcdef==news
        "btv1" => rest.strip_prefix('=')?.split_once("==")?,
        // The first draft's forms have the tag last: prvs=news/0123abcdef and prvs=news=0123abcdef
        "prvs"
            if let Some((plain, tag)) = rest.rsplit_once(['/', '='])
                && is_hex_tag(tag)
                && !plain.split('=').next().is_some_and(is_hex_tag) =>
        {
            (tag, plain)
        }
        // draft-levine-smtp-batv, and SparkPost: prvs=0123abcdef=news
        "prvs" | "msprvs1" => rest.split_once('=')?,
        _ => return None,
    };
    (is_tag(tag) && !plain.is_empty()).then_some(plain)
}

fn is_tag(text: &str) -> bool {
    !text.is_empty()
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
}

/// A key's number, a day and a hash, as the drafts have them.
fn is_hex_tag(text: &str) -> bool {
    text.len() >= 9 && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}
