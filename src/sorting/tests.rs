use super::*;
use crate::{
    choices::{
        Choices,
        Place::{self, *},
    },
    classify::Header,
};

const ONE_CLICK: &str = "List-Unsubscribe: <https://u.example/x>\n\
                         List-Unsubscribe-Post: List-Unsubscribe=One-Click";
const LIST: &str = "List-Id: <talk.lists.example>\nList-Post: <mailto:talk@lists.example>\n\
                    List-Unsubscribe: <mailto:leave@lists.example>";
const GROUP: &str = "List-Id: <team.firm.example>\nPrecedence: list\nX-Google-Group-Id: 1\n\
                     List-Post: <mailto:team@firm.example>\nList-Unsubscribe: <mailto:a@b>";
const CLIENT: &str = "User-Agent: Thunderbird";
const MACHINE: &str = "Auto-Submitted: auto-generated";

fn text(from: &str, subject: &str, fields: &[&str]) -> String {
    [&[&*format!("From: {from}\nSubject: {subject}")], fields].concat().join("\n")
}

fn shop(subject: &str, fields: &[&str]) -> String {
    text("Shop <hello@shop.example>", subject, fields)
}

fn offer() -> String {
    shop("Spring offers", &[ONE_CLICK, "X-Campaign: 7"])
}

fn letter(fields: &[&str]) -> String {
    text("bea@firm.example", "Lunch", &[&[CLIENT], fields].concat())
}

/// The message as the milter passes it on, with the class that its signs give.
fn mail(text: &str) -> Mail {
    let header = Header::of(text);
    let (profile, mut classes) = (header.profile(), SiteClasses::in_header(&header));
    if !classes.has_label {
        classes.built_in = profile.class;
    }
    Mail::new(&header, &profile, classes, Some("ann@example.org"))
}

struct Mailbox(Choices);

impl Mailbox {
    fn with(lines: &str) -> Self {
        Self(Choices::parse(lines.into()).unwrap())
    }

    fn moves(self, text: &str, from: Place, to: Place) -> Self {
        let Self(mut choices) = self;
        let changes = learn(&mail(text), Move { from: Some(from), to, date: None }, &mut choices);
        assert_eq!(changes.unwrap().is_empty(), !choices.is_changed());
        Self(Choices::parse(choices.to_bytes()).unwrap())
    }

    /// A mailbox whose user has moved this message from where it arrived to Unwanted.
    fn hiding(text: &str) -> Self {
        let empty = Self::with("");
        let arrived = empty.place(text);
        empty.moves(text, arrived, Unwanted)
    }

    fn place(&self, text: &str) -> Place {
        file(&mail(text), &self.0).place
    }

    fn lines(&self) -> Vec<String> {
        let words = |line: String| line.split_whitespace().collect::<Vec<_>>().join(" ");
        self.0.in_force().iter().map(|choice| words(choice.to_string())).collect()
    }

    #[track_caller]
    fn assert_hides(&self, hidden: &[&str], shown: &[&str]) {
        hidden.iter().for_each(|text| assert_eq!(self.place(text), Unwanted, "{text}"));
        shown.iter().for_each(|text| assert_ne!(self.place(text), Unwanted, "{text}"));
    }
}

#[test]
fn a_move_counts_for_one_stream_of_one_sender() {
    let streams = [
        offer(),
        shop("Reset your password", &[MACHINE]),
        shop("Your receipt", &[MACHINE]),
        shop("Ein Hinweis", &[MACHINE]),
        shop("About your lamp", &[]),
    ];
    let bounce = shop("Undelivered Mail", &["X-Failed-Recipients: a@x"]);
    let answer = shop("Re: Your order", &[CLIENT, ONE_CLICK]);
    for moved in &streams {
        let mailbox = Mailbox::hiding(moved);
        for later in &streams {
            assert_eq!(mailbox.place(later) == Unwanted, later == moved, "{moved}\n\n{later}");
        }
        mailbox.assert_hides(&[], &[&bounce, &moved.replace("hello@", "other@")]);
    }
    Mailbox::hiding(&offer()).assert_hides(
        &[
            &shop("Your order has shipped", &[ONE_CLICK, "X-Campaign: 7"]),
            &shop("Hi", &[ONE_CLICK]),
        ],
        &[
            &answer,
            &shop("Reset your password", &[ONE_CLICK, "X-Campaign: 7"]),
            &shop("Your order has shipped", &[ONE_CLICK]),
        ],
    );
}

#[test]
fn a_receipt_with_an_unsubscribe_field_teaches_about_mailings() {
    let receipt = shop("Your receipt", &[ONE_CLICK]);
    assert_eq!(Mailbox::hiding(&receipt).lines(), ["unwanted hello@shop.example mailings implied"]);
    let both =
        Mailbox::with("unwanted hello@shop.example mailings\nunwanted hello@shop.example receipts");
    assert_eq!(
        both.moves(&receipt, Unwanted, Inbox).lines(),
        ["unwanted hello@shop.example mailings"]
    );
}

#[test]
fn only_a_persons_letter_blocks_all_mail() {
    let invoice = text("bea@firm.example", "Your invoice", &[MACHINE]);
    let blocked =
        Mailbox::with("inbox bea@firm.example receipts").moves(&letter(&[]), Inbox, Unwanted);
    assert_eq!(blocked.lines(), ["unwanted bea@firm.example all person"]);
    assert!(file(&mail(&invoice), &blocked.0).is_read);
    assert_eq!(
        blocked.moves(&letter(&[]), Unwanted, Inbox).lines(),
        ["inbox bea@firm.example receipts"]
    );

    for place in [Newsletters, Lists] {
        assert_eq!(Mailbox::with("").moves(&letter(&[]), Inbox, place).lines(), [""; 0]);
    }
    let framework = shop("Hello", &["User-Agent: CodeIgniter"]);
    assert_eq!(Mailbox::hiding(&framework).lines(), ["unwanted hello@shop.example notices"]);
}

#[test]
fn what_may_be_needed_stays_unread() {
    for lines in ["unwanted hello@shop.example mailings", "unwanted @shop.example all"] {
        let is_read = |text: &str| file(&mail(text), &Mailbox::with(lines).0).is_read;
        assert!(is_read(&offer()));
        assert!(!is_read(&shop("Your order has shipped", &[ONE_CLICK, "X-Campaign: 7"])));
    }
}

#[test]
fn bounces_automatic_replies_and_own_mail_teach_nothing() {
    for text in [
        letter(&["Auto-Submitted: auto-replied"]),
        shop("Undelivered Mail", &["X-Failed-Recipients: a@x"]),
        text("Ann <ann+notes@example.org>", "Milk", &[CLIENT]),
    ] {
        assert_eq!(Mailbox::hiding(&text).lines(), [""; 0], "{text}");
    }
}

#[test]
fn moving_a_message_back_undoes_its_move() {
    let messages = [
        offer(),
        letter(&[]),
        letter(&[LIST]),
        letter(&[GROUP, "X-Original-Sender: bea@firm.example"]),
        shop("Your receipt", &[ONE_CLICK]),
        shop("Your receipt", &[MACHINE]),
        shop("Reset your password", &[ONE_CLICK]),
        shop("Hello", &[MACHINE, "Reply-To: dana@client.example"]),
        shop("Hello", &[]),
    ];
    let places = |mailbox: &Mailbox| messages.each_ref().map(|text| mailbox.place(text));
    for before in [
        "",
        "inbox hello@shop.example",
        "inbox list:team.firm.example posts",
        "inbox hello@shop.example mailings",
        "unwanted hello@shop.example mailings",
    ] {
        for (text, to) in
            messages.iter().flat_map(|it| [Inbox, Newsletters, Lists, Unwanted].map(|to| (it, to)))
        {
            let mailbox = Mailbox::with(before);
            let (expected, from) = (places(&mailbox), mailbox.place(text));
            if from != to {
                let undone = mailbox.moves(text, from, to).moves(text, to, from);
                assert_eq!(places(&undone), expected, "{before}; to {to}: {text}");
            }
        }
    }
}

#[test]
fn only_a_move_out_of_unwanted_or_to_the_inbox_lifts_that_choice() {
    for line in [
        "unwanted hello@shop.example mailings",
        "unwanted hello@shop.example",
        "unwanted @shop.example",
    ] {
        for place in [Newsletters, Lists] {
            assert_eq!(Mailbox::with(line).moves(&offer(), Inbox, place).lines(), [line]);
            assert_eq!(Mailbox::with(line).moves(&offer(), Unwanted, place).place(&offer()), place);
        }
        assert_eq!(Mailbox::with(line).moves(&offer(), Newsletters, Inbox).place(&offer()), Inbox);
    }
    let post = letter(&[LIST]);
    let rescued = Mailbox::with("unwanted @firm.example").moves(&post, Unwanted, Lists);
    rescued.assert_hides(&[&letter(&[])], &[&post]);
}

#[test]
fn a_writer_that_a_stranger_names_is_not_hidden() {
    let boss = text("boss@partner.example", "Contract", &[CLIENT]);
    let boss_in_group = format!("{boss}\n{GROUP}\nX-Original-Sender: boss@partner.example");
    for fields in ["", CLIENT, GROUP] {
        let fields = ["X-Original-From: boss@partner.example", fields];
        let claim = text("sam@cold.example", "An idea", &fields);
        Mailbox::hiding(claim.trim_end())
            .assert_hides(&[claim.trim_end()], &[&boss, &boss_in_group]);
    }
}

#[test]
fn a_stranger_takes_back_no_choice_of_the_writer_that_they_name() {
    let claim = text("sam@cold.example", "Hi", &[ONE_CLICK, "X-Original-From: hello@shop.example"]);
    let moved =
        Mailbox::with("inbox hello@shop.example mailings").moves(&claim, Inbox, Newsletters);
    assert_eq!([moved.place(&offer()), moved.place(&claim)], [Inbox, Newsletters]);
}

#[test]
fn no_field_gets_past_a_choice_for_the_from_address() {
    let long_name = format!("hello+{}@", "x".repeat(5000));
    for moved in [shop("Hi", &[CLIENT]), shop("Hi", &[]), shop("Hi", &[ONE_CLICK]), offer()] {
        let domain =
            Mailbox::with("unwanted @shop.example\ninbox list:talk.lists.example\ninbox a@x");
        for mailbox in [Mailbox::hiding(&moved), domain] {
            for fields in [
                LIST,
                GROUP,
                "List-Id: <own.shop.example>\nPrecedence: list",
                "X-Original-From: a@x",
                "X-SimpleLogin-Type: Forward",
                "X-AnonAddy-Original-Sender: noreply@x",
                "X-Original-To: hello@shop.example",
                "Reply-To: new@shop.example",
                "X-Spam-Flag: YES",
            ] {
                mailbox.assert_hides(&[&format!("{moved}\n{fields}")], &[]);
            }
            mailbox.assert_hides(&[&moved.replace("hello@", &long_name)], &[]);
        }
        for claim in ["X-Original-To", "Delivered-To"] {
            let claiming = format!("{claim}: hello@shop.example\n{moved}");
            Mailbox::hiding(&claiming).assert_hides(&[&moved], &[]);
        }
    }
}

#[test]
fn a_post_is_about_its_list() {
    let forge = |id: &str| {
        let fields = format!("List-Id: <{id}>\nPrecedence: list\nX-GitHub-Reason: x\n{ONE_CLICK}");
        text("notifications@forge.example", "A patch", &[&fields])
    };
    Mailbox::hiding(&forge("noisy")).assert_hides(&[&forge("noisy")], &[&forge("app")]);
    assert_eq!(
        Mailbox::hiding(&letter(&[LIST])).lines(),
        ["unwanted list:talk.lists.example posts"]
    );
    let without_id = letter(&["List-Post: <mailto:Garden@lists.example?subject=x>"]);
    assert_eq!(Mailbox::hiding(&without_id).lines(), ["unwanted list:garden@lists.example posts"]);
    assert_eq!(
        Mailbox::hiding(&letter(&["X-Mailman-Version: 2", "To: ann@example.org"])).lines(),
        [""; 0]
    );
    assert_eq!(Mailbox::with("inbox bea@firm.example").place(&letter(&[LIST])), Lists);

    assert_eq!(
        Mailbox::with("inbox hello@shop.example")
            .place(&shop("Hi", &[ONE_CLICK, "List-Id: <a>\nPrecedence: list"])),
        Inbox
    );

    // A forum's digest is a mailing, and the replies that it passes on are not.
    let digest = text("notifications@forge.example", "Summary", &[ONE_CLICK]);
    Mailbox::hiding(&digest).assert_hides(
        &[],
        &[&forge("app"), &forge("app").replace("X-GitHub-Reason", "In-Reply-To")],
    );
}

#[test]
fn a_post_to_a_group_hides_only_its_writer_there() {
    let post = |writer: &str| text(writer, "Hi", &[GROUP, &format!("X-Original-Sender: {writer}")]);
    let (sam, bea) = (post("sam@cold.example"), post("bea@firm.example"));
    Mailbox::hiding(&sam).assert_hides(&[&sam], &[&bea, &text("sam@cold.example", "Hi", &[])]);
    assert_eq!(Mailbox::with("").moves(&sam, Lists, Inbox).place(&bea), Inbox);
}

#[test]
fn a_contact_forms_visitors_stay_apart() {
    let form = |visitor: &str| {
        text(
            "web@firm.example",
            "Enquiry",
            &["X-Mailer: PHPMailer", &format!("Reply-To: {visitor}")],
        )
    };
    let sam = form("sam@seo.example");
    let direct = text("sam@seo.example", "Hi", &[MACHINE]);
    Mailbox::hiding(&sam).assert_hides(&[&sam], &[&form("dana@client.example"), &direct]);
    let order = |visitor: &str| form(visitor).replace("Enquiry", "Order confirmation");
    Mailbox::hiding(&order("sam@seo.example")).assert_hides(&[], &[&order("dana@client.example")]);
}

#[test]
fn a_choice_holds_for_the_next_token_but_not_for_another_id() {
    for (first, next, fields, is_same) in [
        ("alerts+k3x9q2m7w1zt", "alerts+zj8t5c1vn3pe", MACHINE, true),
        ("no-reply-Xy7_k2-Qp9ZrT4bLm8Vw1c", "no-reply-ab-9Qx_LmT3cVb8ZkR2w", MACHINE, true),
        ("news.5f3a9c2e71d4", "news.0b7e41c9a3f2", ONE_CLICK, true),
        ("no-reply-Xy7_k2-Qp9ZrT4bLm8Vw1c", "no-reply-accounts", MACHINE, false),
        ("alerts+k3x9q2m7w1zt", "alerts+aeioubada123", MACHINE, true),
        ("news-deutschschweiz", "news-rechtsschutz", ONE_CLICK, false),
        ("m-k3x9q2m7w1zt", "m-zj8t5c1vn3pe", "In-Reply-To: <1>\nSubject: Your order", false),
        ("store+51234567", "store+60987654", ONE_CLICK, false),
        ("store+5f3a9c2e71d4", "store+0b7e41c9a3f2", ONE_CLICK, false),
        ("news+lampshop2024", "news+teashop2024", ONE_CLICK, false),
        ("billing+acct_1Hx9Qp2ZrT4b", "billing+acct_1Kc7Vw3LmY8d", MACHINE, false),
        ("m+k3x9q2m7w1zt", "m+zj8t5c1vn3pe", CLIENT, false),
        ("m+k3x9q2m7w1zt", "m+zj8t5c1vn3pe", "Date: x", false),
    ] {
        let from = |name: &str| text(&format!("{name}@x.example"), "Hi", &[fields]);
        assert_eq!(Mailbox::hiding(&from(first)).place(&from(next)) == Unwanted, is_same, "{next}");
    }
}

#[test]
fn the_lines_of_format_1_keep_their_meaning() {
    let (reset, notice) = (shop("Reset your password", &[]), shop("Hi", &[MACHINE]));
    let bounce = shop("Undelivered Mail", &["X-Failed-Recipients: a@x"]);
    let carried = text("r1@alias.example", "Hi", &["X-Original-From: hello@shop.example"]);
    Mailbox::with("version 1\nunwanted hello@shop.example\nunwanted @shop.example all")
        .assert_hides(&[&offer(), &notice, &shop("Hi", &[CLIENT]), &carried], &[&reset, &bounce]);
    Mailbox::with("version 1\nunwanted hello@shop.example all")
        .assert_hides(&[&reset, &bounce], &[]);

    let mailbox = Mailbox::with(
        "inbox news+vip@shop.example\nlists news@shop.example\nnewsletters @shop.example\n\
         inbox @.shop.example\nunwanted @.example",
    );
    for (from, place) in [
        ("news+vip@shop.example", Some(Inbox)),
        ("NEWS+42@shop.example", Some(Lists)),
        ("sales@shop.example", Some(Newsletters)),
        ("news@mail.shop.example", Some(Inbox)),
        ("news@workshop.example", Some(Unwanted)),
        ("news@shop.example.net", None),
    ] {
        let choice = choice_for(&mail(&format!("From: {from}")), &mailbox.0);
        assert_eq!(choice.map(|it| it.place), place, "{from}");
    }
}

#[test]
fn the_sender_is_a_word_of_visible_characters() {
    let label = "Solicitation-Results: mx; action=accept; class=\"alt.nosolicit.list\" source=";
    let shared_inbox = "Solicitation-Results: mx; class=\"org.example.team\" source=label";
    let flood = "Received: from a by b\n".repeat(150_000);
    for (text, sender) in [
        (&*format!("{}\nList-Id: <1.shop.example>", offer()), Some("hello@shop.example")),
        (&format!("{label}label x\n{}\nList-Id: <1.shop>", offer()), Some("list:1.shop")),
        (&format!("{label}header x\n{}\nList-Id: <1.shop>", offer()), Some("hello@shop.example")),
        (&format!("{shared_inbox}\n{}", letter(&[LIST])), Some("bea@firm.example")),
        (&format!("{flood}From: a@x"), Some("a@x")),
        ("From: JOSE\u{301}@Bücher.example", Some("jos\u{e9}@xn--bcher-kva.example")),
        ("From: \"a b\u{202e}\"@x.example", Some("a%20b%e2%80%ae@x.example")),
        ("From: \"list:a\"@x.example", Some("list%3aa@x.example")),
        ("From: <@shop.example>", None),
        ("From: MAILER-DAEMON", None),
        ("Subject: no sender", None),
    ] {
        assert_eq!(mail(text).sender().map(|it| it.as_str()), sender, "{text}");
    }
}

#[test]
fn the_own_address_is_known_only_from_the_login_and_the_server() {
    for (login, text, is_own) in [
        ("ann@example.org", "From: Ann <ANN+notes@example.org>", true),
        ("ann@example.org", "X-Original-To: info@example.org\nFrom: info@example.org", true),
        ("ann@example.org", "X-Original-To: a@x\nReceived: by mx\nFrom: a@x", true),
        ("ann@example.org", "Received: by mx\nX-Original-To: a@x\nFrom: a@x", false),
        ("ann@example.org", "From: ann@shop.example\nTo: ann@shop.example", false),
        ("u1001", "Delivered-To: ann@example.org\nFrom: ann@example.org", true),
        ("ann", "From: ann@example.org\nTo: bob@example.net", true),
        ("ann", "Delivered-To: ann@mx.example.org\nFrom: ann@example.org", true),
        ("ann", "Delivered-To: ann@example.org\nFrom: ann@x.example\nTo: ann@x.example", false),
        ("ann", "From: news@shop.example\nX-Original-To: news@shop.example", false),
    ] {
        assert_eq!(
            Mail::delivered(&Header::of(text), Some(login)).is_own,
            is_own,
            "{login}: {text}"
        );
    }
}

#[test]
fn without_a_choice_the_sites_classes_decide() {
    let entry = |class: &str, source: &str| {
        format!(
            "From: a@x\nSolicitation-Results: mx; class=\"{class}\" source={source} result=none"
        )
    };
    let newsletter = entry("alt.nosolicit.newsletter", "label");
    for (lines, text, expected) in [
        ("", &newsletter, "newsletters nosolicit-newsletter"),
        ("", &entry("alt.nosolicit.list", "header,label"), "lists nosolicit-list"),
        ("", &entry("alt.nosolicit.list", "header"), "inbox "),
        ("", &entry("com.example.adv.adlt", "header"), "newsletters "),
        ("", &entry("com.adv.news", "header"), "inbox "),
        ("inbox a@x", &newsletter, "inbox nosolicit-newsletter nosolicit-chosen"),
        ("lists a@x", &format!("{newsletter}\nX-Spam: Yes"), "inbox "),
        ("unwanted a@x\noff", &newsletter, "inbox "),
    ] {
        let filing = file(&Mail::delivered(&Header::of(text), None), &Mailbox::with(lines).0);
        assert_eq!(format!("{} {}", filing.place, filing.keywords.join(" ")), expected, "{text}");
    }
}
