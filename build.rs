//! Makes the program quick to start, since Dovecot starts it for each message.
//!
//! Above all, it compiles the expressions of the classifier's tables into automata, which the program
//! embeds. Compiling them at its start would cost several times as much as all else that it does.

#[cfg(feature = "milter")]
#[path = "src/classify/table.rs"]
mod table;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "milter")]
    automata::write()?;
    if is_for_recent_glibc() {
        // These spare each start 400 KB of relocations to read, and the loading of libgcc_s.
        println!("cargo::rustc-link-arg-bins=-Wl,-z,pack-relative-relocs");
        println!("cargo::rustc-link-arg-bins=-Wl,--whole-archive,-lgcc_eh,--no-whole-archive");
    }
    Ok(())
}

/// Whether the program uses this host's glibc, and that is 2.36 or later, which knows packed
/// relocations.
fn is_for_recent_glibc() -> bool {
    let is_native = std::env::var("HOST") == std::env::var("TARGET");
    let output = std::process::Command::new("getconf").arg("GNU_LIBC_VERSION").output();
    let version = output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned());
    let minor = version.ok().and_then(|it| it.trim().strip_prefix("glibc 2.")?.parse::<u32>().ok());
    let is_static =
        std::env::var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|it| it.contains("crt-static"));
    is_native && !is_static && minor.is_some_and(|minor| minor >= 36)
}

#[cfg(feature = "milter")]
mod automata {
    use std::{collections::BTreeSet, env, error::Error, fmt::Write, fs, path::PathBuf};

    use regex_automata::{
        Input,
        dfa::{Automaton, StartKind, dense},
        nfa::thompson,
        util::{alphabet::Unit, syntax},
    };

    use crate::table::{self, FAILED, MATCHED, START, Value};

    /// Writes `automata.bin`, and `automata.rs`, which says where each expression begins in it.
    pub fn write() -> Result<(), Box<dyn Error>> {
        let (mut bytes, mut index) = (Vec::new(), String::from("&[\n"));
        for expression in expressions() {
            let start = bytes.len();
            let columns =
                compile(expression, &mut bytes).map_err(|why| format!("{expression}: {why:?}"))?;
            writeln!(index, "({expression:?}, {start}, {columns}),")?;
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

    /// Appends the automaton in the form that `classify/expression.rs` reads, and counts its columns.
    /// The regex crate's own form is four times as large, and must be checked whenever it is loaded.
    fn compile(expression: &str, bytes: &mut Vec<u8>) -> Result<usize, Box<dyn Error>> {
        // Without Unicode classes the automata stay small. Literals may be in any script.
        let dfa = dense::Builder::new()
            .syntax(syntax::Config::new().unicode(false).utf8(false))
            .thompson(thompson::Config::new().utf8(false))
            .configure(dense::Config::new().start_kind(StartKind::Unanchored).minimize(true))
            .build(&table::with_word_ends(expression))?;
        let classes = dfa.byte_classes();
        bytes.extend((0..=u8::MAX).map(|byte| classes.get(byte)));
        let columns: Vec<Unit> = classes.representatives(..).collect();
        // The rows of the two states that end the search are never read.
        bytes.resize(bytes.len() + usize::from(START) * columns.len() * 2, 0);

        let mut states = vec![dfa.start_state_forward(&Input::new(""))?];
        let mut written = 0;
        while let Some(&state) = states.get(written) {
            for column in &columns {
                let next = match column.as_u8() {
                    Some(byte) => dfa.next_state(state, byte),
                    None => dfa.next_eoi_state(state),
                };
                let number = if dfa.is_match_state(next) {
                    MATCHED
                } else if dfa.is_dead_state(next) {
                    FAILED
                } else {
                    if !states.contains(&next) {
                        states.push(next);
                    }
                    START + u16::try_from(states.iter().take_while(|&&it| it != next).count())?
                };
                bytes.extend(number.to_le_bytes());
            }
            written += 1;
        }
        Ok(columns.len())
    }
}
