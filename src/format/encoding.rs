//! Writes a formatted text as its file was written: in the same encoding, and with the same line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16LE};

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
        bytes.extend(text.as_bytes());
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
