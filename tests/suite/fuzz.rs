//! No text makes a reader panic, fail without saying why, or hand the verifier something that it refuses.
//!
//! `PROPTEST_CASES` sets how many are tried.

use std::fs;
use std::sync::LazyLock;

use luca2c::{Backend, Language, Phase, Source, WordSize, compile, list_phase};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::support::{files_in, project, seeded};

/// Valid and faulty programs, cut into words and single other characters.
static SEEDS: LazyLock<Vec<(Language, Vec<String>)>> = LazyLock::new(|| {
    let folders = ["tests/programs", "tests/diagnostics"]
        .into_iter()
        .flat_map(|folder| files_in(&project(folder)));
    let pieces = |text: Vec<char>| {
        text.chunk_by(|a, b| {
            a.is_alphanumeric() && b.is_alphanumeric() || (*a, *b) == (':', '=') || *b == ' '
        })
        .map(String::from_iter)
        .collect()
    };
    let seed = |path: std::path::PathBuf| {
        (
            Language::from_path(&path).unwrap(),
            pieces(fs::read_to_string(path).unwrap().chars().collect()),
        )
    };
    folders
        .flat_map(|folder| files_in(&folder))
        .map(seed)
        .collect()
});

fn read(bytes: &[u8], language: Language, word: WordSize) {
    let Ok(source) = Source::new("fuzz", bytes) else {
        return;
    };
    match compile(&source, language, word) {
        Ok(program) => {
            program.warnings().render(&source, false);
            assert!(
                compile(
                    &Source::new("printed", program.to_lvm()).unwrap(),
                    Language::Lvm,
                    word
                )
                .is_ok()
            );
            assert!(
                [Backend::Threaded, Backend::Bytecode]
                    .iter()
                    .all(|&backend| program.to_c(backend).contains("int main("))
            );
            assert_eq!(
                program.to_icode().or(program.to_ewvm()).is_some(),
                matches!(language, Language::Minilax | Language::Nqc)
            );
        }
        Err(errors) => {
            let message = errors.render(&source, false);
            let is_from_verifier = [
                "error: symbol",
                "error: the stack",
                "values on the stack",
                "found an INTEGER",
            ]
            .iter()
            .any(|it| message.contains(it));
            assert!(
                message.contains("error: ") && (language == Language::Lvm || !is_from_verifier),
                "{message}"
            );
        }
    }
    if language == Language::Luca {
        _ = list_phase(
            &source,
            [
                Phase::Lex,
                Phase::Parse,
                Phase::Sem,
                Phase::Tree,
                Phase::Stack,
            ][bytes.len() % 5],
            word,
        );
    }
}

fn edits() -> impl Strategy<Value = Vec<(u8, Index, Index, char)>> {
    prop::collection::vec(
        (0..12_u8, any::<Index>(), any::<Index>(), any::<char>()),
        1..5,
    )
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn edited_programs(seed: Index, edits in edits(), is_narrow: bool) {
        let (language, mut pieces) = seed.get(&SEEDS).clone();
        for (kind, first, second, character) in edits {
            let at = first.index(pieces.len());
            let other = second.get(&pieces).clone();
            let is_alike = |piece: &&String| piece.starts_with(char::is_lowercase) == pieces[at].starts_with(char::is_lowercase) && piece.starts_with(char::is_alphanumeric);
            let alike: Vec<_> = pieces.iter().filter(is_alike).cloned().chain([String::new()]).collect();
            match kind {
                0 => pieces.truncate(at + 1),
                1 => pieces[at].push(character),
                2 | 3 => pieces[at].clear(),
                4 | 5 => pieces.insert(at, other),
                6 => pieces[at] = other,
                _ if pieces[at].starts_with(char::is_alphanumeric) => pieces[at] = second.get(&alike).trim().to_owned() + " ",
                _ => {}
            }
        }
        read(pieces.concat().as_bytes(), language, if is_narrow { WordSize::Bits32 } else { WordSize::Bits64 });
    }

    #[test]
    fn any_bytes(start in "(PROGRAM p;|INT MAIN\\(\\)|\\(\\(|\u{FEFF})?[ -~\n“’é]{0,30}", rest in prop::collection::vec(1..=255_u8, 0..20), seed: Index) {
        read(&[start.as_bytes(), &rest].concat(), seed.get(&SEEDS).0, WordSize::Bits64);
    }
}
