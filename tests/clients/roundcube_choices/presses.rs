//! A press acts once, on its own message, and says what it did.

use harness::process::wait_until;
use serde_json::{Value, json};

use super::reader::{LETTER, Reader, UNDO, button};
use crate::{
    chromium::{ENTER, Screen, TAB},
    eventually,
    sieve::NEWSLETTER,
};

const NEWSLETTERS: &str = "INBOX.Newsletters";
const UNWANTED: &str = "INBOX.Unwanted";

fn now_unwanted(address: &str) -> String {
    format!("Mail like this from {address} now goes to Unwanted.")
}

pub fn a_press_says_what_will_happen_and_can_be_undone(reader: &Reader) {
    let shop = "Example Garden Shop <hello@shop.example>";
    reader.offer(shop, "Spring offers");
    reader.preview("Spring offers");
    reader.press("unwanted");
    reader.expect_outcome(&now_unwanted("hello@shop.example"));
    assert_eq!(reader.rows(), [""; 0]);
    reader.photograph("roundcube-outcome");
    assert_eq!(reader.offer(shop, "May offers"), UNWANTED);

    reader.undo();
    assert_eq!(reader.rows(), ["Spring offers"]);
    assert_eq!(reader.offer(shop, "June offers"), NEWSLETTERS);

    reader.select("Spring offers");
    reader.press("inbox");
    reader.expect_outcome("Mail like this from hello@shop.example now stays in the inbox.");
    assert_eq!(reader.offer(shop, "July offers"), "INBOX");
    reader.open("July offers");
    let row: String = reader.browser.run("shown().rows[1]");
    assert_eq!(row, "You chose this. Your choice for this sender or list kept it in the inbox.");
    assert_eq!(reader.buttons(), ["Put in Newsletters", "Put in Unwanted"]);
}

/// The second click comes at once, a moment later, or when the page has had time for another message.
pub fn a_double_click_moves_one_message(reader: &Reader) {
    let (browser, target) = (&reader.browser, button("unwanted"));
    for name in ["instant", "quick", "slow", "spare"] {
        reader.offer(&format!("{name}@double.example"), &format!("Double {name}"));
    }
    for (index, speed) in ["instant", "quick", "slow"].into_iter().enumerate() {
        reader.preview(&format!("Double {speed}"));
        match speed {
            "instant" => browser.run::<()>(&format!(
                "[1, 2].forEach(() => document.querySelector(\"{target}\").click())"
            )),
            "quick" => browser.hit_twice("mouse", reader.aim_at(&target), 100),
            _ => browser.hit_twice("mouse", reader.aim_at(&target), 1500),
        }
        browser.enter_frame(None);
        reader.wait_for_rest();
        let places = reader.site.places();
        let hidden = places.values().filter(|place| place.starts_with(UNWANTED));
        assert_eq!(hidden.count(), index + 1, "{places:?}");
        reader.expect_outcome(&now_unwanted(&format!("{speed}@double.example")));
    }
}

pub fn a_collapsed_thread_keeps_its_other_writers(reader: &Reader) {
    reader.offer("root@thread.example", "Root");
    let first = format!("Message-ID: <1@thread.example>\n{NEWSLETTER}{LETTER}");
    reader.deliver("first@thread.example", "Question", &first);
    let reply = format!("References: <1@thread.example>\n{NEWSLETTER}{LETTER}");
    reader.deliver("second@thread.example", "Answer", &reply);
    let use_threads = |is_on: bool| {
        let mode = if is_on { "threads" } else { "list" };
        reader.browser.run::<()>(&format!("void rcmail.command('set-listmode', '{mode}')"));
        reader.wait_for_rest();
    };
    reader.list(NEWSLETTERS);
    use_threads(true);
    for by_menu in [false, true] {
        assert!(reader.browser.run::<bool>("!!document.querySelector('tr.thread .collapsed')"));
        reader.select("Question");
        if by_menu {
            reader.use_menu()
        } else {
            reader.press("unwanted")
        }
        eventually("the question", UNWANTED.to_owned(), || reader.folder_of("Question"));
        assert_eq!(reader.folder_of("Answer"), NEWSLETTERS);
        reader.expect_outcome(&now_unwanted("first@thread.example"));
        reader.undo();
    }
    use_threads(false);
}

pub fn a_window_of_its_own_tells_the_main_window(reader: &Reader) {
    let browser = &reader.browser;
    reader.offer("hello@window.example", "In a window");
    reader.preview("In a window");
    let main = browser.windows().remove(0);
    browser.click("a.extwin");
    wait_until("the window", || browser.windows().len() == 2);
    let own = browser.windows().into_iter().find(|window| *window != main).unwrap();
    browser.enter_window(&own);
    wait_until("the message", || browser.run("!!notice() && document.readyState === 'complete'"));
    reader.press("unwanted");

    browser.enter_window(&main);
    eventually("the main window's list", Vec::<String>::new(), || reader.rows());
    wait_until("the preview to go", || {
        browser.run("!frames[0].document.querySelector('.nosolicit')")
    });
    browser.enter_window(&own);
    reader.expect_outcome(&now_unwanted("hello@window.example"));
    assert_eq!(reader.buttons(), [""; 0]);
    reader.photograph("roundcube-window");
    reader.undo();
    assert_eq!(reader.buttons(), ["Keep in the inbox", "Put in Unwanted"]);
    browser.close_window();
    browser.enter_window(&main);
    eventually("the main window's list", vec!["In a window".to_owned()], || reader.rows());
}

pub fn a_message_that_has_gone_is_not_reported_as_moved(reader: &Reader) {
    reader.offer("hello@gone.example", "Gone");
    reader.preview("Gone");
    reader.put("Gone", "INBOX");
    reader.press("unwanted");
    reader.expect_outcome("The message is no longer in that folder, so nothing was moved.");
    assert_eq!(reader.browser.announced(UNDO), ["button", "Close"]);
    assert_eq!(reader.offer("hello@gone.example", "Next"), NEWSLETTERS);
}

pub fn a_refused_move_shows_the_error_and_can_be_tried_again(reader: &Reader) {
    reader.offer("hello@refused.example", "Refused");
    reader.preview("Refused");
    reader.webmail.configure("$config['nosolicit_folders'] = ['unwanted' => 'Missing'];");
    reader.press("unwanted");
    wait_until("the error", || {
        reader.browser.run("!!document.querySelector('#messagestack .error')")
    });
    assert!(reader.browser.run::<bool>("!document.querySelector('.nosolicit-outcome')"));
    assert_eq!(reader.rows(), ["Refused"]);

    reader.webmail.configure("$config['nosolicit_folders'] = [];");
    reader.enter_preview("Refused");
    reader.press("unwanted");
    reader.expect_outcome(&now_unwanted("hello@refused.example"));
}

pub fn the_keyboard_is_enough(reader: &Reader) {
    let browser = &reader.browser;
    let focus = || browser.run::<String>("document.activeElement.className");
    reader.offer("other@keys.example", "Other");
    reader.offer("hello@keys.example", "By keys");
    reader.preview("By keys");
    assert_eq!(
        browser.announced(".nosolicit-moves"),
        ["group", "Mail like this from this sender:"]
    );
    browser.run::<()>("focusOn('summary')");
    browser.press(&format!("{TAB}{TAB}{ENTER}"));
    browser.enter_frame(None);
    reader.expect_outcome(&now_unwanted("hello@keys.example"));
    eventually("the focus", "nosolicit-outcome".to_owned(), focus);

    // A key that is held down must not undo the move.
    browser.press(ENTER);
    browser.press(TAB);
    assert_eq!(reader.folder_of("By keys"), UNWANTED);
    reader.photograph("roundcube-keyboard");
    browser.press(" ");
    reader.expect_outcome("Moved back. The move no longer counts.");
    eventually("the focus", "nosolicit-outcome".to_owned(), focus);
    browser.press(&format!("{TAB}{ENTER}"));
    assert!(browser.run::<bool>("!document.querySelector('.nosolicit-outcome')"));
    assert!(browser.run::<bool>("rcmail.message_list.focused"));
}

/// In German and in the dark theme, with all that a banner can offer.
pub fn a_phone_has_room_for_a_finger(reader: &Reader) {
    let browser = &reader.browser;
    reader.webmail.use_language(browser, "de_DE");
    browser.use_screen(Screen::Phone);
    browser.use_theme("dark");
    reader.offer("Gartenladen <hallo@laden.example>", "Angebote im Mai");
    reader.offer("Buchladen <hallo@buch.example>", "Neue Romane");
    reader.list(NEWSLETTERS);
    browser.tap(reader.aim_at(&reader.row("Angebote im Mai")));
    reader.enter_preview("Angebote im Mai");
    reader.photograph("roundcube-phone");
    expect_room(reader, ".nosolicit-moves");

    browser.hit_twice("touch", reader.aim_at(&button("unwanted")), 150);
    reader.expect_outcome(
        "Solche Nachrichten von hallo@laden.example kommen ab jetzt in den Ordner Unwanted.",
    );
    assert_eq!(reader.rows(), ["Neue Romane"]);
    expect_room(reader, ".nosolicit-outcome");
    let contrast: Value = browser.run("contrast(document.querySelector('.nosolicit-outcome'))");
    assert_eq!(contrast, json!({"isDark": true, "isLegible": true}));
    reader.photograph("roundcube-phone-outcome");
    browser.tap(reader.aim_at(UNDO));
    eventually("the undo", NEWSLETTERS.to_owned(), || reader.folder_of("Angebote im Mai"));
}

/// The buttons in this box are 44 pixels high, and 12 apart.
fn expect_room(reader: &Reader, selector: &str) {
    let [height, gap]: [f64; 2] = reader.browser.run(&format!(
        "((boxes) => [
            Math.min(...boxes.map((box) => box.height)),
            Math.min(...boxes.slice(1).map((box, before) =>
                Math.max(box.left - boxes[before].right, box.top - boxes[before].bottom))),
        ])([...document.querySelectorAll('{selector} button')].map((b) => b.getBoundingClientRect()))"
    ));
    assert!(height.round() >= 44.0 && gap.round() >= 12.0, "{height} high and {gap} apart");
}
