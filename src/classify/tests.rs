//! Holds the tables to the cases in `cases.txt`.

use super::{
    sign::Sign,
    signs::{SIGNS, Signs, all_signs},
    table::rows,
    *,
};

struct Case {
    /// The class and its reason, as [`class_of`] gives them.
    class: &'static str,
    stream: Option<Stream>,
    fields: String,
}

fn cases() -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    for line in rows(include_str!("cases.txt")) {
        if let Some(field) = line.strip_prefix("    ") {
            cases.last_mut().unwrap().fields += &format!("{field}\n");
            continue;
        }
        let (class, stream) = line.split_once(" / ").unzip();
        let stream = stream.map(|name| Stream::parse(name).unwrap());
        cases.push(Case { class: class.unwrap_or(line), stream, fields: String::new() });
    }
    cases
}

fn class_of(profile: &Profile) -> String {
    profile.class.map_or("none".into(), |class| format!("{class}: {}", profile.because.join(", ")))
}

#[test]
fn each_case_gets_its_class_its_reason_and_its_stream() {
    let is_wrong = |case: &Case| {
        let profile = Header::of(&case.fields).profile();
        let is_right =
            class_of(&profile) == case.class && case.stream.is_none_or(|it| it == profile.stream);
        (!is_right).then(|| format!("{} / {}: {}", class_of(&profile), profile.stream, case.fields))
    };
    assert_eq!(cases().iter().filter_map(is_wrong).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn each_row_decides_a_case() {
    let cases = cases();
    let decides = |index: usize, sign: &Sign| {
        let mut others: Vec<Sign> = all_signs().collect();
        others.remove(index);
        let table: &Signs = Box::leak(Box::new(Signs::new(others)));
        let headers = cases.iter().map(|case| (case, Header::of(&case.fields)));
        let may_show =
            |header: &Header| sign.field.starts_with('(') || header.first(sign.field).is_some();
        headers.filter(|(_, header)| may_show(header)).any(|(case, header)| {
            let without = header.profile_by(Reader::with_table(table), &Default::default());
            let class = without.class.map_or("none", BuiltInClass::as_str);
            !case.class.starts_with(class) || case.stream.is_some_and(|it| it != without.stream)
        })
    };
    let idle = SIGNS.all.iter().enumerate().filter(|&(index, sign)| !decides(index, sign));
    assert_eq!(idle.map(|(_, sign)| (sign.field, sign.name)).collect::<Vec<_>>(), []);
}

#[test]
fn a_tag_before_the_subject_changes_nothing() {
    for Case { class, fields, .. } in cases().iter().filter(|it| it.fields.contains("Subject:")) {
        for tag in ["[EXTERNAL]", "***SPAM***", "[EXT] [Marketing]", "External:", "[Unverified]"] {
            let tagged = fields.replace("Subject:", &format!("Subject: {tag}"));
            assert_eq!(class_of(&Header::of(&tagged).profile()), *class, "{tagged}");
        }
    }
}

#[test]
fn each_row_of_the_tables_is_sound() {
    assert_eq!(SIGNS.all.len(), rows(table::SIGNS).count() + rows(table::CARRIERS).count());
    for Sign { name, carrier, .. } in &SIGNS.all {
        let Some(carrier) = carrier else {
            let is_plain = |c: char| c.is_ascii_alphanumeric() || " -".contains(c);
            assert!(name.len() <= 32 && name.chars().all(is_plain), "{name} cannot be in a field");
            continue;
        };
        for word in carrier.own_signs() {
            assert!(word == "list" || SIGNS.all.iter().any(|sign| sign.field == word), "{word}");
        }
    }
}

#[test]
fn the_reason_is_at_most_five_names() {
    let names = "List-Unsubscribe x-campaign X-CampaignID X-RPCampaign X-HS-Cid List-Id List-Id";
    let fields: String = names.split(' ').map(|name| format!("{name}: Secret\n")).collect();
    let reason = "List-Unsubscribe, X-Campaign, X-CampaignID, X-RPCampaign, X-HS-Cid";
    assert_eq!(class_of(&Header::of(&fields).profile()), format!("newsletter: {reason}"));
}

#[test]
fn every_class_has_a_keyword_that_names_it() {
    for built_in in BuiltInClass::all() {
        let keyword = built_in.keyword().unwrap();
        assert_eq!(keyword.spelling, format!("alt.nosolicit:{built_in}"));
        assert_eq!(BuiltInClass::of(&keyword.class), Some(built_in));
    }
}

#[test]
fn a_profile_names_the_writer_behind_a_carrier() {
    for (fields, writer) in [
        ("From: info@firm.example\nX-Original-From: A <No-Reply@a.example>", "no-reply@a.example"),
        ("From: k3x9@relay.firefox.com\nResent-From: bea@example.com", "bea@example.com"),
    ] {
        assert_eq!(Header::of(fields).profile().writer.unwrap().as_str(), writer);
    }
}

#[test]
fn a_persons_post_about_passwords_is_no_code() {
    let post = "List-Post: <mailto:a@x>\nSubject: Re: Reset your password\nIn-Reply-To: <1>";
    assert!(!Header::of(post).profile().looks_needed());
}

#[test]
fn an_alias_services_link_and_a_groups_are_not_the_writers() {
    for (field, is_of_carrier) in [
        ("X-Campaign: 1", false),
        ("X-MJ-Mid: 1", false),
        ("X-AnonAddy-Original-Sender: shop@example.com", true),
        ("X-SimpleLogin-Type: Forward", true),
        ("X-Google-Group-Id: 1", true),
        ("X-Mailman-Version: 3", true),
    ] {
        let header = Header::of(&format!("List-Unsubscribe: <https://x>\nX-Campaign: 1\n{field}"));
        assert_eq!(header.profile().is_unsubscribe_of_carrier, is_of_carrier, "{field}");
    }
}
