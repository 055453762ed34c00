//! Writes a formatted text as its file was written: in the same encoding, and with the same line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16LE, WINDOWS_1252};

/// `text` has LF line ends, and differs from what `original` says only in white space.
pub fn encoded_like(text: &str, original: &[u8]) -> Vec<u8> {
    let (encoding, mark_length) = Encoding::for_bom(original).unwrap_or((UTF_8, 0));
    let (mark, body) = original.split_at(mark_length);
    let decoded = encoding.decode_without_bom_handling(body).0;
    let mut text = text.replace('\n', usual_line_end(&decoded));
    // DOS editors end a file with Ctrl-Z.
    text += &decoded[decoded.trim_end_matches('\x1A').len()..];

    let mut bytes = mark.to_vec();
    if encoding == UTF_8 {
        bytes.extend(with_original_bytes(&text, body));
    } else if encoding == UTF_16LE {
        bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
    } else {
        bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
    }
    bytes
}

/// The kind that most lines have.
fn usual_line_end(text: &str) -> &'static str {
    let pairs = text.matches("\r\n").count();
    let alone = |end: char| text.matches(end).count() - pairs;
    let counts = [(alone('\r'), "\r"), (pairs, "\r\n"), (alone('\n'), "\n")];
    counts
        .into_iter()
        .max_by_key(|&(count, _)| count)
        .map_or("\n", |(_, end)| end)
}

/// Each character beyond ASCII gets the bytes that it had, since a file may be UTF-8, Windows-1252 or a mixture.
fn with_original_bytes(text: &str, original: &[u8]) -> Vec<u8> {
    let mut spellings = Vec::new();
    for chunk in original.utf8_chunks() {
        let valid = chunk.valid().chars().filter(|it| !it.is_ascii());
        spellings.extend(valid.map(|it| (it, it.to_string().into_bytes())));
        let stray = WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        spellings.extend(
            stray
                .chars()
                .zip(chunk.invalid())
                .map(|(it, &byte)| (it, vec![byte])),
        );
    }
    let mut spellings = spellings.into_iter();
    let mut bytes = Vec::new();
    for character in text.chars() {
        // A no-break space between tokens is gone, so the search may pass one.
        let spelling = (!character.is_ascii()).then(|| spellings.find(|(it, _)| *it == character));
        match spelling.flatten() {
            Some((_, own)) => bytes.extend(own),
            None => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    bytes
}
