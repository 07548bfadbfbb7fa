//! The documented forms of our output, written apart from the code that produces it.

use std::sync::LazyLock;

use regex::Regex;

use crate::{
    message::{field::Field, mime},
    render::reply::SmtpReply,
    text::escape,
};

const URI: &str =
    r"[A-Za-z][A-Za-z0-9+.-]*:(?:[A-Za-z0-9._~:/?#\[\]@!$&'()*+,;=-]|%[0-9A-Fa-f]{2})*";
const RESULT: &str = "result=(?:found dnssec=(?:yes|no)|none|permerror|temperror|skipped)";
const QUOTED: &str = r#""[ !#-\[\]-~]*""#;
const WORD: &str = r"=\?utf-8\?b\?[A-Za-z0-9+/=]{1,60}\?=";

fn whole(pattern: &str) -> Regex {
    Regex::new(&format!("^(?:{pattern})$")).expect("the grammar is fixed and valid")
}

pub fn assert_keyword(keyword: &str) {
    static GRAMMAR: LazyLock<Regex> = LazyLock::new(|| whole("[A-Za-z][A-Za-z0-9._:-]*"));
    assert!(GRAMMAR.is_match(keyword) && keyword.len() < 1000, "{keyword:?}");
}

pub fn assert_uri(uri: &str) {
    static GRAMMAR: LazyLock<Regex> = LazyLock::new(|| whole(URI));
    assert!(GRAMMAR.is_match(uri), "{uri:?}");
}

pub fn assert_field(Field { name, value }: &Field) {
    static GRAMMAR: LazyLock<Regex> = LazyLock::new(|| {
        let head = format!("action=[a-z]+(?: rule={QUOTED})?(?: more=[1-9][0-9]*)?");
        let keyword =
            format!(r#"class="[a-z][a-z0-9._-]*" source=[a-z,]+ {RESULT}(?:\n\turi=<{URI}>)?"#);
        let point = format!(
            r"uri=<{URI}>(?: name={QUOTED}|\n\t\({WORD}(?:\n\t{WORD})*\))?(?:(?: |\n\t)unused=yes)?"
        );
        whole(&format!(
            "Solicitation-Results: [a-z.]+; {head}(?:;\n\t{keyword})*|\
             Solicitation-Contact: [a-z.]+; address={QUOTED} {RESULT}(?:;\n\t{point})*"
        ))
    });
    let field = format!("{name}: {value}");
    assert!(GRAMMAR.is_match(&field), "{field}");
    assert!(field.replace('\n', "").len() <= 998, "{field}");

    // A mail client decodes encoded words wherever they stand.
    let shown = String::from_utf8_lossy(&mime::decode(value.as_bytes())).into_owned();
    assert!(!shown.replace('\t', " ").contains(escape::is_active), "{field}");
    assert!(value.contains("\n\t(=?") || shown == value.replace('\n', ""), "{field}");
}

pub fn assert_reply(reply: &SmtpReply) {
    static GRAMMAR: LazyLock<Regex> =
        LazyLock::new(|| whole(r"(?:550-5\.7\.1 [ -~]+\r\n){0,2}550 5\.7\.1 [ -~]+"));
    let sent = reply.for_milter();
    assert!(GRAMMAR.is_match(&sent) && !sent.replace("%%", "").contains('%'), "{sent}");
    assert!(reply.to_string().lines().all(|line| line.len() + 2 <= 512), "{sent}");
}
