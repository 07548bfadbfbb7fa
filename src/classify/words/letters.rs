//! Reduces a subject to plain letters, so that one word in the table fits all its spellings.

/// What stands for a code or an order's number, here and in the table.
pub const NUMBER: char = '#';

/// A text's words in [`plain`] letters, with one space between them. Punctuation is a space, a
/// long number is [`NUMBER`], and a `%` beside a digit is a word.
pub fn of(text: &str) -> Vec<char> {
    let mut letters: Vec<char> = Vec::with_capacity(text.len());
    let mut after_gap = false;
    let mut rest = text;
    while let Some(written) = rest.chars().next() {
        let last = letters.last().copied();
        let in_word = !after_gap && last.is_some_and(|last| !is_unspaced(last));
        let number = if in_word && written != NUMBER { None } else { after_number(rest) };
        rest = number.unwrap_or(&rest[written.len_utf8()..]);
        let letter = if number.is_some() { NUMBER } else { plain(written) };
        let is_percent = letter == '%'
            && (last.is_some_and(char::is_numeric) || rest.starts_with(char::is_numeric));
        if number.is_some() || is_letter(letter) || is_percent {
            if last.is_some_and(|last| after_gap || are_apart(last, letter)) {
                letters.push(' ');
            }
            letters.push(letter);
            after_gap = false;
        } else if !is_silent(written) {
            after_gap = true;
        }
    }
    letters
}

/// Whether two letters belong to different words even with nothing between them.
fn are_apart(before: char, after: char) -> bool {
    let is_sign = |letter: char| matches!(letter, NUMBER | '%');
    is_sign(before) || is_sign(after) || is_unspaced(before) != is_unspaced(after)
}

/// What follows the number that a text begins with: `#12`, `481 516`, or four or more digits
/// that are not a year.
fn after_number(text: &str) -> Option<&str> {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    if let Some(rest) = text.strip_prefix(NUMBER) {
        return (digits(rest) > 0).then(|| &rest[digits(rest)..]);
    }
    match digits(text) {
        0..=2 => None,
        3 => text[3..].strip_prefix([' ', '-']).filter(|it| digits(it) == 3).map(|it| &it[3..]),
        4 if text.starts_with("20") => None,
        count => Some(&text[count..]),
    }
}

/// A letter without its accent. Senders leave accents out, and Turkish capitals lose the
/// difference between `ı` and `i` in lower case. A hyphen or an apostrophe is a space.
pub const fn plain(letter: char) -> char {
    match letter {
        '-' | '\'' => ' ',
        '\0'..='\u{7f}' => letter,
        'à'..='å' | 'ă' | 'ą' => 'a',
        'ç' | 'ć' | 'č' => 'c',
        'è'..='ë' | 'ę' | 'ě' => 'e',
        'ğ' => 'g',
        'ì'..='ï' | 'ı' => 'i',
        'ł' => 'l',
        'ñ' | 'ń' | 'ň' => 'n',
        'ò'..='ö' | 'ø' | 'ő' => 'o',
        'ř' => 'r',
        'ś' | 'ş' | 'š' | 'ș' => 's',
        'ţ' | 'ť' | 'ț' => 't',
        'ù'..='ü' | 'ů' | 'ű' => 'u',
        'ý' => 'y',
        'ź' | 'ż' | 'ž' => 'z',
        'ё' => 'е',
        'й' => 'и',
        'آ' | 'أ' | 'إ' => 'ا',
        'ة' => 'ه',
        'ى' => 'ي',
        '٪' | '％' => '%',
        '’' => ' ',
        _ => letter,
    }
}

/// Chinese and Japanese have no spaces, and Korean's vary: a word may begin at any letter.
pub fn is_unspaced(letter: char) -> bool {
    letter >= 'ぁ' && matches!(letter, 'ぁ'..='ヺ' | 'ー' | '㐀'..='鿿' | '가'..='힣')
}

fn is_letter(letter: char) -> bool {
    match letter {
        '\0'..='\u{7f}' => letter.is_ascii_alphanumeric(),
        // The common scripts come first, since Unicode's own table is slow.
        'а'..='я' | 'ا'..='غ' | 'ف'..='ي' => true,
        // This apostrophe is a letter to Unicode.
        'ʼ' => false,
        _ => is_unspaced(letter) || (!is_silent(letter) && letter.is_alphanumeric()),
    }
}

/// What may stand inside a word and changes nothing: a soft hyphen, a separate accent such as the
/// dot that `İ` leaves in lower case, Arabic's vowels and stretching, and marks without width.
fn is_silent(written: char) -> bool {
    matches!(
        written,
        '\u{ad}' | '\u{300}'..='\u{36f}' | '\u{640}' | '\u{64b}'..='\u{652}' | '\u{200b}'..='\u{200f}'
    )
}
