//! Roundcube's buttons and menu, as far as the next delivery.

mod offers;
mod presses;
mod reader;

use reader::Reader;

/// One test, as the servers and the browser take long to start.
#[test]
#[ignore = "needs real servers"]
fn roundcube_shows_buttons_that_correct_a_sender() {
    let reader = Reader::start();
    let scenes: &[fn(&Reader)] = &[
        offers::nothing_is_offered_until_choices_are_on,
        presses::a_press_says_what_will_happen_and_can_be_undone,
        presses::a_double_click_moves_one_message,
        presses::a_collapsed_thread_keeps_its_other_writers,
        presses::a_window_of_its_own_tells_the_main_window,
        presses::a_message_that_has_gone_is_not_reported_as_moved,
        presses::a_refused_move_shows_the_error_and_can_be_tried_again,
        presses::the_keyboard_is_enough,
        offers::junk_and_choices_offer_no_move,
        offers::the_menu_goes_by_each_messages_folder,
        offers::the_words_fit_the_message,
        offers::unsubscribing_needs_the_folder_and_the_field,
        offers::the_banner_and_the_settings_lead_to_choices,
        presses::a_phone_has_room_for_a_finger,
    ];
    for scene in scenes {
        scene(&reader);
        reader.empty_the_mailbox();
    }
    reader.webmail.assert_no_errors();
}
