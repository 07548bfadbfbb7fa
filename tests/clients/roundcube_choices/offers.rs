//! Which moves are offered for which message, and in what words.

use harness::process::wait_until;

use super::reader::{LETTER, MENU_ENTRY, Reader};
use crate::{sieve::LIST, site::READER};

const UNWANTED: &str = "INBOX.Unwanted";
const MAY_BE_A_PERSON: &str = "If the sender is a person, that can be all their mail.";

pub fn nothing_is_offered_until_choices_are_on(reader: &Reader) {
    reader.offer("hello@early.example", "Early");
    reader.open("Early");
    assert_eq!(reader.buttons(), [""; 0]);
    assert!(reader.browser.run::<bool>(&format!("!document.querySelector('{MENU_ENTRY}')")));
    reader.webmail.configure_as_the_manual_says("nosolicit_choices");
    reader.open("Early");
    assert_eq!(reader.buttons(), ["Keep in the inbox", "Put in Unwanted"]);
    assert!(reader.browser.run::<bool>("!document.querySelector('.nosolicit-moves a')"));
}

pub fn junk_and_choices_offer_no_move(reader: &Reader) {
    reader.offer("hello@forged.example", "Forged");
    for folder in ["INBOX.Junk", "INBOX.Spam", "INBOX.Choices"] {
        reader.create_folder(folder);
        reader.put("Forged", folder);
        reader.preview("Forged");
        assert_eq!(reader.buttons(), [""; 0], "{folder}");
        assert!(!reader.has_menu_entry(), "{folder}");
        reader.open("Forged");
        assert!(!reader.has_menu_entry(), "{folder}");
    }
    reader.delete_folder("INBOX.Spam");
}

pub fn the_menu_goes_by_each_messages_folder(reader: &Reader) {
    reader.deliver("sales@cold.example", "Cold offer", &format!("User-Agent: Mutt/2.2\n{LETTER}"));
    reader.deliver("sales@colder.example", "Cold call", LETTER);
    reader.put("Cold call", UNWANTED);
    reader.list(UNWANTED);
    reader.browser.run::<()>("void (rcmail.env.search_scope = 'all')");
    reader.browser.run::<()>("void (document.querySelector('#s_scope').value = 'all')");
    reader.browser.run::<()>("void rcmail.qsearch('Cold')");
    reader.row("Cold offer");

    reader.select("Cold call");
    assert!(!reader.has_menu_entry());
    reader.browser.enter_frame(None);
    reader.select("Cold offer");
    reader.use_menu();
    reader.expect_outcome(&format!(
        "Mail like this from sales@cold.example now goes to Unwanted. {MAY_BE_A_PERSON}"
    ));
    assert_eq!(reader.rows(), ["Cold call", "Cold offer"]);
    assert_eq!(reader.offer("sales@cold.example", "Another"), UNWANTED);

    // Several messages at once, out of a folder of the reader's own.
    reader.create_folder("INBOX.Old-mail");
    for name in ["one", "two"] {
        reader.offer(&format!("{name}@old.example"), &format!("Old {name}"));
        reader.put(&format!("Old {name}"), "INBOX.Old-mail");
    }
    reader.list("INBOX.Old-mail");
    reader.browser.run::<()>("void rcmail.command('select-all', 'page')");
    reader.use_menu();
    reader.expect_outcome(
        "2 messages were moved. Mail like them from their senders now goes to Unwanted.",
    );
    assert_eq!(reader.offer("two@old.example", "Blocked"), UNWANTED);
    reader.undo();
    assert_eq!(reader.rows(), ["Old one", "Old two"]);
    assert_eq!(reader.offer("two@old.example", "Free again"), "INBOX.Newsletters");
    reader.delete_folder("INBOX.Old-mail");
}

pub fn the_words_fit_the_message(reader: &Reader) {
    reader.deliver("bob@example.com", "Pruning", LIST);
    reader.open("Pruning");
    assert_eq!(reader.browser.announced(".nosolicit-moves"), ["group", "Posts to this list:"]);
    reader.press("unwanted");
    reader.expect_outcome("Posts to this list now go to Unwanted.");
    assert_eq!(reader.deliver("carol@example.com", "Weeding", LIST), UNWANTED);

    let group = "List-Id: <team.example.com>\nX-Google-Group-Id: 1\n";
    reader.deliver("eve@example.com", "To the team", group);
    reader.open("To the team");
    assert_eq!(reader.buttons(), ["Keep in the inbox", "Put only this writer’s in Unwanted"]);
    reader.press("unwanted");
    reader.expect_outcome("This writer’s posts to this list now go to Unwanted.");
    assert_eq!(reader.deliver("eve@example.com", "Eve again", group), UNWANTED);
    assert_eq!(reader.deliver("dave@example.com", "From Dave", group), "INBOX.Lists");

    reader.deliver("robot@backup.example", "Backup", "Auto-Submitted: auto-generated\n");
    reader.open("Backup");
    reader.press("newsletters");
    reader.expect_outcome(
        "Mail like this from robot@backup.example now goes to Newsletters. \
         This does not hold for a person’s own letters. \
         If you chose Unwanted for it before, that still holds.",
    );

    let receipt = "List-Unsubscribe: <https://store.example/u>\n\
                   List-Unsubscribe-Post: List-Unsubscribe=One-Click\n";
    reader.deliver("hello@store.example", "Your order confirmation", receipt);
    reader.open("Your order confirmation");
    reader.press("unwanted");
    reader.expect_outcome(
        "Mailings from hello@store.example now go to Unwanted. \
         Receipts and one-time codes may still reach the inbox.",
    );
    assert_eq!(reader.offer("hello@store.example", "Sale"), UNWANTED);
    assert_eq!(reader.deliver("hello@store.example", "Your invoice for May", receipt), "INBOX");

    // No button is offered that would teach nothing, and the menu says so.
    reader.deliver(READER, "Note", "Auto-Submitted: auto-generated\n");
    reader.deliver("bob@example.com", "Away", "Auto-Submitted: auto-replied\n");
    for subject in ["Note", "Away"] {
        reader.open(subject);
        assert!(reader.browser.run::<bool>("notice() !== null"));
        assert_eq!(reader.buttons(), [""; 0]);
        reader.use_menu();
        reader.expect_outcome("Moved to Unwanted. This changes nothing for later mail.");
    }
    assert_eq!(reader.deliver("bob@example.com", "Back again", LETTER), "INBOX");
}

pub fn unsubscribing_needs_the_folder_and_the_field(reader: &Reader) {
    let has_button = |subject| {
        reader.open(subject);
        reader.buttons().contains(&"Unsubscribe".to_owned())
    };
    reader.offer("Example Garden Shop <news@garden.example>", "Spring offers");
    reader.deliver("robot@cron.example", "Report", "Auto-Submitted: auto-generated\n");
    assert!(!has_button("Spring offers"));
    reader.create_folder("INBOX.Unsubscribe");
    assert!(!has_button("Report"));

    // So far the folder is only one that she made.
    reader.open("Spring offers");
    reader.press("unsubscribe");
    reader.expect_outcome("Moved to Unsubscribe. This changes nothing for later mail.");
    reader.undo();

    reader.site.dovecot.set_up(&["--unsubscribe"]);
    reader.preview("Spring offers");
    reader.photograph("roundcube");
    reader.press("unsubscribe");
    reader.expect_outcome(
        "Mail like this from news@garden.example now goes to Unwanted. Your mail server will ask \
         the sender to stop, if it can. You can undo this for a short while.",
    );
    assert_eq!(reader.folder_of("Spring offers"), "INBOX.Unsubscribe");
    assert_eq!(reader.offer("news@garden.example", "While she waits"), UNWANTED);
    reader.undo();
    assert_eq!(reader.offer("news@garden.example", "After her undo"), "INBOX.Newsletters");
    assert!(has_button("Spring offers"));

    reader.webmail.configure("$config['nosolicit_folders'] = ['unsubscribe' => ''];");
    assert!(!has_button("Spring offers"));
    // This is the setting as 0.3.0 shipped it.
    reader.webmail.configure(
        "$config['nosolicit_folders'] =
            ['newsletters' => 'Newsletters', 'lists' => 'Lists', 'unwanted' => 'Unwanted'];",
    );
    assert!(has_button("Spring offers"));
    let keyword = ["flags", "add", "-u", READER, "$unsubscribed", "subject", "Spring offers"];
    reader.site.dovecot.tool("doveadm", &keyword);
    assert!(!has_button("Spring offers"));
}

pub fn the_banner_and_the_settings_lead_to_choices(reader: &Reader) {
    let browser = &reader.browser;
    let follow = |link: &str| {
        browser.click(link);
        browser.enter_frame(None);
        wait_until("the folder", || browser.run("window.rcmail?.env.mailbox === 'INBOX.Choices'"));
    };
    reader.offer("hello@link.example", "With a link");
    reader.preview("With a link");
    follow(".nosolicit-moves a");

    let settings = "_task=settings&_action=edit-prefs&_section=mailview&_framed=1";
    browser.visit(&reader.webmail.url(settings));
    reader.photograph("roundcube-preferences-choices");
    follow("form a[target=_top]");
}
