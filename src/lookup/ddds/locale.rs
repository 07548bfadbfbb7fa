//! EADDR's `g=` and `l=` prefixes, and the order in which locales are tried (section 2.2).

/// One locale that a reader would accept: a geography, a language, both or neither.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step<'a> {
    geo: Option<&'a str>,
    lang: Option<&'a str>,
}

impl<'a> Step<'a> {
    /// Both, geography alone, language alone, neither; within each, from long codes to short.
    pub fn sequence(geo: Option<&'a str>, lang: Option<&'a str>) -> Vec<Self> {
        let mut steps: Vec<Self> = Vec::new();
        for geo in shortenings(geo) {
            steps.extend(shortenings(lang).map(|lang| Self { geo: Some(geo), lang: Some(lang) }));
        }
        steps.extend(shortenings(geo).map(|geo| Self { geo: Some(geo), lang: None }));
        steps.extend(shortenings(lang).map(|lang| Self { geo: None, lang: Some(lang) }));
        steps.push(Self { geo: None, lang: None });
        steps
    }

    /// The text that the draft matches expressions against, such as `g=us+l=es+mailto:a@b`.
    pub fn match_string(self, uri: &str) -> String {
        let prefix = |key: &str, code: Option<&str>| {
            code.map(|code| format!("{key}={code}+")).unwrap_or_default()
        };
        prefix("g", self.geo) + &prefix("l", self.lang) + uri
    }
}

/// A code and each shorter one: `us-va-ashburn`, `us-va`, `us`.
fn shortenings(code: Option<&str>) -> impl Iterator<Item = &str> {
    std::iter::successors(code, |code| Some(code.rsplit_once('-')?.0))
}

/// A location code or language tag in the spelling of records: `es_MX` is `es-mx`.
pub fn normalised(code: &str) -> String {
    code.trim().replace('_', "-").to_ascii_lowercase()
}

/// The same, or an error for the person who typed it.
pub fn parse_code(text: &str) -> Result<String, String> {
    let code: String = normalised(text);
    let is_part =
        |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if code.len() <= 64 && code.split('-').all(is_part) {
        Ok(code)
    } else {
        Err("expected letters and digits joined by hyphens, such as \"us-va\" or \"es-MX\""
            .to_owned())
    }
}

/// The locales that a record is for.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Locales<'a> {
    geos: Vec<&'a [u8]>,
    langs: Vec<&'a [u8]>,
}

impl<'a> Locales<'a> {
    /// Takes the locales from the start of an expression, and gives the rest of it.
    ///
    /// `ere = *locale <mailto URI>`. The draft leaves each `+` unescaped, so the prefixes cannot be
    /// matched as an ERE. Those who write one anyway add `^` and `\+`, which are taken too.
    pub fn split(ere: &'a [u8]) -> (Self, &'a [u8]) {
        let mut locales = Self::default();
        let mut rest = ere.strip_prefix(b"^").unwrap_or(ere);
        while let [key @ (b'g' | b'G' | b'l' | b'L'), b'=', after @ ..] = rest {
            let len = after
                .iter()
                .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'-')
                .count();
            let (code, after) = after.split_at(len);
            let Some(after) =
                after.strip_prefix(b"+").or(after.strip_prefix(b"\\+")).filter(|_| len > 0)
            else {
                // An expression in the place of a code: the whole is left to be matched as an ERE.
                return (Self::default(), ere);
            };
            let codes = if key.eq_ignore_ascii_case(&b'g') {
                &mut locales.geos
            } else {
                &mut locales.langs
            };
            codes.push(code);
            rest = after;
        }
        (locales, rest)
    }

    pub fn is_empty(&self) -> bool {
        self.geos.is_empty() && self.langs.is_empty()
    }

    /// Whether the record is for exactly this step: it lists the step's codes, and no kind of code
    /// that the step lacks.
    pub fn fit(&self, step: Step<'_>) -> bool {
        let fit = |codes: &[&[u8]], wanted: Option<&str>| match wanted {
            Some(wanted) => codes.iter().any(|code| code.eq_ignore_ascii_case(wanted.as_bytes())),
            None => codes.is_empty(),
        };
        fit(&self.geos, step.geo) && fit(&self.langs, step.lang)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_run_from_the_most_to_the_least_exact() {
        let steps: Vec<String> = Step::sequence(Some("us-va"), Some("es-mx"))
            .iter()
            .map(|step| step.match_string(""))
            .collect();
        assert_eq!(
            steps.join(" "),
            "g=us-va+l=es-mx+ g=us-va+l=es+ g=us+l=es-mx+ g=us+l=es+ g=us-va+ g=us+ l=es-mx+ l=es+ "
        );
    }
}
