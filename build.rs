//! Compiles the expressions of the classifier's tables into automata, which the program embeds.
//!
//! Dovecot starts the program for each message. Compiling the expressions then would cost several
//! times as much as all else that it does.

#[cfg(feature = "milter")]
#[path = "src/classify/table.rs"]
mod table;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "milter")]
    automata::write()?;
    Ok(())
}

#[cfg(feature = "milter")]
mod automata {
    use std::{collections::BTreeSet, env, error::Error, fmt::Write, fs, path::PathBuf};

    use regex_automata::{
        dfa::{StartKind, dense},
        nfa::thompson,
        util::syntax,
    };

    use crate::table::{self, Value};

    /// What `\<` and `\>` stand for in a table. The letters of Latin, Greek and Cyrillic have two
    /// bytes and continue a word. Longer characters, such as emoji and Chinese, end one.
    const WORD_START: &str = r"(^|[\x00-/:-`{-\x7f]|\xc2[\x80-\xbf]|[\xe0-\xff][\x80-\xbf]{2,3})";
    const WORD_END: &str = r"($|[\x00-/:-`{-\x7f\xc2\xe0-\xff])";
    /// An automaton is read in place, as 32-bit numbers.
    const ALIGNMENT: usize = 4;

    /// Writes `automata.bin`, and `automata.rs`, which says where each expression begins in it.
    pub fn write() -> Result<(), Box<dyn Error>> {
        let (mut bytes, mut index) = (Vec::new(), String::from("&[\n"));
        for expression in expressions() {
            writeln!(index, "({expression:?}, {}),", bytes.len())?;
            bytes.extend(compile(expression).map_err(|why| format!("{expression}: {why:?}"))?);
            bytes.resize(bytes.len().next_multiple_of(ALIGNMENT), 0);
        }
        let folder = PathBuf::from(env::var("OUT_DIR")?);
        fs::write(folder.join("automata.bin"), bytes)?;
        Ok(fs::write(folder.join("automata.rs"), index + "]")?)
    }

    fn expressions() -> BTreeSet<&'static str> {
        let values =
            table::signs().map(|row| row.value).chain(table::carriers().map(|row| row.value));
        let mut expressions = BTreeSet::new();
        for Value { pattern, exception } in values {
            expressions.extend([Some(pattern), exception].into_iter().flatten());
        }
        expressions.retain(|expression| !expression.starts_with(table::WORDS));
        expressions
    }

    fn compile(expression: &str) -> Result<Vec<u8>, Box<dyn Error>> {
        // Without Unicode classes the automata stay small. Literals may be in any script.
        let automaton = dense::Builder::new()
            .syntax(syntax::Config::new().unicode(false).utf8(false))
            .thompson(thompson::Config::new().utf8(false))
            .configure(dense::Config::new().start_kind(StartKind::Unanchored).minimize(true))
            .build(&expression.replace(r"\<", WORD_START).replace(r"\>", WORD_END))?;
        let (bytes, padding) = match env::var("CARGO_CFG_TARGET_ENDIAN")?.as_str() {
            "big" => automaton.to_bytes_big_endian(),
            _ => automaton.to_bytes_little_endian(),
        };
        Ok(bytes[padding..].to_vec())
    }
}
