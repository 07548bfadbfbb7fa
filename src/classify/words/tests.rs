//! The table is well formed, and subjects of each kind are told apart.

use super::{
    table::{Phrase, TABLE, TEXT},
    *,
};

const NOTHING: Words = Words { sure_code: false, code: false, receipt: false };
const SURE_CODE: Words = Words { sure_code: true, code: true, receipt: false };
const CODE: Words = Words { sure_code: false, code: true, receipt: false };
const RECEIPT: Words = Words { sure_code: false, code: false, receipt: true };

/// Checks the subjects in a text, which has a `|` or a line's end after each.
#[track_caller]
fn check(expected: Words, subjects: &str) {
    let found = subjects.split(['|', '\n']).map(|it| (it.trim(), find(&it.to_lowercase())));
    let wrong: Vec<(&str, Words)> = found.filter(|(_, words)| *words != expected).collect();
    assert!(wrong.is_empty(), "expected {expected:?}: {wrong:#?}");
}

#[test]
fn every_line_is_read() {
    let mut read = TABLE.phrases().iter().map(Phrase::written);
    for line in TEXT.lines() {
        assert!(line.chars().count() <= 100, "too long: {line}");
        if line.is_empty() || line.starts_with('#') || line.starts_with('[') {
            continue;
        }
        let phrases = line.split_once([':', '+']).map_or(line, |(_, phrases)| phrases);
        for phrase in phrases.split(',') {
            assert_eq!(read.next(), Some(phrase.trim()), "in the line: {line}");
        }
    }
    assert_eq!(read.next(), None);
}

#[test]
fn every_phrase_can_be_found() {
    let is_found = |phrase: &&str| {
        let subject = phrase.replace('*', "").replace('#', "481516").replace('%', "%5");
        let mut found = Vec::new();
        search::add_phrases_at(
            &letters::of(&subject.to_lowercase()),
            !phrase.starts_with('*'),
            &mut found,
        );
        found.iter().any(|it| it.phrase.written() == *phrase)
    };
    let lost: Vec<&str> =
        TABLE.phrases().iter().map(Phrase::written).filter(|phrase| !is_found(phrase)).collect();
    assert!(lost.is_empty(), "these break the rules at the top of words.txt: {lost:?}");
}

#[test]
fn unmistakable_codes_are_sure() {
    check(
        SURE_CODE,
        "Reset your password | Your verification code | Confirm your email address
        Your Acme code: 481516 | 481516 is your code | Please verify your Acme account
        Ihr Anmeldecode | Setze dein Kundenpasswort zurück | Votre code de sécurité
        Restablece tu CONTRASEÑA | Confirme o seu e-mail | Il tuo codice di verifica
        Bevestig je e-mailadres | Zresetuj hasło | Ваш код для входа | Doğrulama kodunuz
        Kode verifikasi Acme | رمز التحقق الخاص بك | 認証コードのお知らせ | 【商店】您的验证码
        비밀번호를 재설정하세요 | Återställ ditt lösenord | Obnovení hesla",
    );
}

#[test]
fn weaker_words_of_a_code_are_not_sure() {
    check(
        CODE,
        "Acme login | 🔒Sign-in attempt | Your account was locked | Kontosperrung | Connexion Acme
        Nuevo dispositivo en Acme | Ваш аккаунт заблокирован | Acme Giriş | 您的login提醒 | 비밀번호
        Confirm your email address to get 10% off | Új jelszó | Uusi salasana",
    );
}

#[test]
fn receipts_are_found_and_are_no_codes() {
    check(
        RECEIPT,
        "Order confirmation | Your Acme order has arrived | Your Best Buy order | Invoice 0042
        Please confirm your appointment | Your trial ends on Friday | Ihre Mobilfunkrechnung
        Terminbestätigung | Votre colis arrive | Tu pedido sale hoy | Pagamento aprovado
        Conferma della prenotazione | Je pakket is onderweg | Twoja paczka czeka | Ваш заказ собран
        Siparişin yolda | Pesananmu sudah dikirim | تم شحن طلبك | ご注文を承りました | 您的订单已发货
        상품이 발송되었습니다 | Din månadsfaktura | Objednávka č. 12
        Your order has shipped, and here is 10% off the next",
    );
}

#[test]
fn offers_and_articles_have_no_words() {
    check(
        NOTHING,
        "Never forget a password again | Sign in and save | Your code for 20% off | Pre-order now
        Your promo code: 481516 | 481516 is your discount code | Use code 4815 on your order
        Free shipping on your order today | 10% off your next order | 2027 is your year
        Jetzt bestellen | Dein Rabattcode: 481516 | Livraison offerte sur votre commande
        Envío gratis en tu pedido | Frete grátis no seu pedido | Il tuo codice sconto
        Korting op je bestelling | Darmowa dostawa zamówienia | Скидка на ваш заказ
        Siparişine %20 | Gratis ongkir untuk pesananmu | خصم على طلبك | 【送料無料】ご注文は今日まで
        订单限时优惠 | 첫 주문 할인",
    );
}

#[test]
fn look_alikes_have_no_words() {
    check(
        NOTHING,
        "Die Berechnung der Rente | Law and order | Manufacturing news | Чек-лист на неделю
        The connexion between sleep and a long life | 이번 주 문화 소식 | ",
    );
}

#[test]
fn spelling_makes_no_difference() {
    check(
        SURE_CODE,
        "ŞİFRE SIFIRLAMA | sifre sifirlama | Codigo de verificacion | Co\u{301}digo de acceso
        Code d’authentification | Code dʼauthentification | Your sign\u{2011}in link
        Sicherheits\u{ad}code | Активация учетной записи | Активация учётной записи
        اعادة تعيين كَلِمَة المرور | 인증번호 | 사용할 인증 번호 | Your code is 481 516",
    );
}

#[test]
fn only_sure_words_count_in_a_tag() {
    check(NOTHING, "[Unverified] Hello | [External] [Verify first] Hello | ***Login*** Hello");
    check(SURE_CODE, "[Promo] Reset your password | [Security alert] Acme");
    check(CODE, "[External sender, take care] Acme Anmeldung | [Unclosed login");
    check(RECEIPT, "[Order #12] Thank you | {Spam?} Your parcel");
}

#[test]
fn any_text_is_safe() {
    let odd = ["", " ", "*", "#", "%", "[", "]", "1", "481", "481 5", "é", "\u{307}", "码", "\0"];
    for phrase in TABLE.phrases().iter().step_by(40).map(Phrase::written) {
        for (index, before) in odd.iter().enumerate() {
            let after = odd[(index + phrase.len()) % odd.len()];
            let words = find(&format!("{before}{phrase}{after}"));
            assert!(words.code || !words.sure_code);
        }
    }
    for text in odd {
        assert_eq!(find(&text.repeat(1000)), NOTHING);
    }
}
