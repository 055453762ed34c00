//! Separates a program on standard input from the input that follows it, without waiting for any of that.

use std::io::{self, BufRead, Read};

use encoding_rs::{Encoding, UTF_8};

use super::scan::{Scanner, Token};
use crate::limits::MAX_SOURCE_BYTES;

#[derive(Default)]
struct Search {
    /// Everything before this has been scanned.
    offset: usize,
    depth: usize,
}

impl Search {
    /// Where the line with the program's last parenthesis ends. `bytes` has whole lines.
    fn end_in(&mut self, bytes: &[u8]) -> Option<usize> {
        let start = std::mem::replace(&mut self.offset, bytes.len());
        for (token, span) in Scanner::new(&bytes[start..]) {
            match token {
                Token::Open => self.depth += 1,
                Token::Close if self.depth == 1 => {
                    return Some(line_end(bytes, start + span.end as usize));
                }
                Token::Close => self.depth = self.depth.saturating_sub(1),
                Token::UnclosedString => self.offset = start + span.start as usize,
                Token::Atom => {}
            }
        }
        None
    }
}

fn line_end(bytes: &[u8], from: usize) -> usize {
    let end = bytes[from..]
        .iter()
        .position(|byte| b"\n\r".contains(byte))
        .map_or(bytes.len(), |at| from + at + 1);
    end + usize::from(bytes[end - 1..].starts_with(b"\r\n"))
}

/// Reads an LVM program, and gives it and what was read beyond the line of its last parenthesis.
///
/// # Errors
///
/// Passes on a failure to read.
pub fn split_program_from_input(stream: &mut impl BufRead) -> io::Result<(Vec<u8>, Vec<u8>)> {
    let mut bytes = Vec::new();
    let mut search = Search::default();
    while bytes.len() <= MAX_SOURCE_BYTES {
        let known = bytes.len();
        let chunk = stream.fill_buf()?;
        bytes.extend(chunk);
        stream.consume(bytes.len() - known);
        if Encoding::for_bom(&bytes).is_some_and(|(encoding, _)| encoding != UTF_8) {
            return split_utf16(bytes, stream);
        }
        let is_over = bytes.len() == known;
        let searchable = if is_over {
            Some(bytes.len())
        } else {
            let last_newline = bytes[known..].iter().rposition(|&byte| byte == b'\n');
            last_newline.map(|at| known + at + 1)
        };
        let end = searchable.and_then(|length| search.end_in(&bytes[..length]));
        if is_over || end.is_some() {
            let input = bytes.split_off(end.unwrap_or(bytes.len()));
            return Ok((bytes, input));
        }
    }
    Ok((bytes, Vec::new()))
}

/// UTF-16 comes from a saved file, so it can be read to its end. The input is given as UTF-8, since it has no
/// byte-order mark of its own. The program stays as it came, so that its bad bytes are found as in any other source.
fn split_utf16(mut bytes: Vec<u8>, stream: impl Read) -> io::Result<(Vec<u8>, Vec<u8>)> {
    stream
        .take(MAX_SOURCE_BYTES as u64)
        .read_to_end(&mut bytes)?;
    if bytes.len() > MAX_SOURCE_BYTES {
        return Ok((bytes, Vec::new()));
    }
    let text = UTF_8.decode(&bytes).0.into_owned();
    let end = Search::default().end_in(text.as_bytes());
    let (program, input) = text.split_at(end.unwrap_or(text.len()));
    // The byte-order mark is one more unit of two bytes.
    bytes.truncate(2 * (1 + program.encode_utf16().count()));
    Ok((bytes, input.into()))
}
