//! The program's input. It arrives in pieces, and is kept, so that a replay reads the same again.
//!
//! A read that cannot yet be decided changes nothing, and asks for more. So how the input is cut into pieces makes no
//! difference to a run.

use encoding_rs::{Decoder, Encoding, UTF_8};

use super::fault::Halt;
use super::state::Position;
use crate::machine::WordSize;

const MARKS: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
/// Around a number, a no-break space and a byte-order mark are white space too.
const WIDE_SPACES: [&[u8]; 2] = [b"\xC2\xA0", b"\xEF\xBB\xBF"];

enum Decoding {
    /// These first bytes may still turn out to be a byte-order mark.
    Undecided(Vec<u8>),
    AsItIs,
    Utf16(Decoder),
}

pub struct Input {
    decoding: Decoding,
    bytes: Vec<u8>,
    /// How many came before those.
    forgotten: u64,
    has_ended: bool,
}

impl Input {
    pub fn new() -> Self {
        Self {
            decoding: Decoding::Undecided(Vec::new()),
            bytes: Vec::new(),
            forgotten: 0,
            has_ended: false,
        }
    }

    pub fn add(&mut self, piece: &[u8]) {
        match &mut self.decoding {
            _ if self.has_ended => {}
            Decoding::AsItIs => self.bytes.extend(piece),
            Decoding::Utf16(decoder) => {
                let mut text = String::with_capacity(3 * piece.len() + 8);
                _ = decoder.decode_to_string(piece, &mut text, false);
                self.bytes.extend(text.as_bytes());
            }
            Decoding::Undecided(held) => {
                held.extend(piece);
                if !MARKS.iter().any(|mark| is_part_of(held, mark)) {
                    self.choose_decoding();
                }
            }
        }
    }

    pub fn end(&mut self) {
        self.choose_decoding();
        self.has_ended = true;
    }

    fn choose_decoding(&mut self) {
        let Decoding::Undecided(held) = &mut self.decoding else {
            return;
        };
        let held = std::mem::take(held);
        let (encoding, mark_length) = Encoding::for_bom(&held).unwrap_or((UTF_8, 0));
        self.decoding = if encoding == UTF_8 {
            Decoding::AsItIs
        } else {
            Decoding::Utf16(encoding.new_decoder_without_bom_handling())
        };
        self.add(&held[mark_length..]);
    }

    /// Frees what has been read, for a run that will not be replayed.
    pub fn forget_up_to(&mut self, position: Position) {
        let count = position.offset - self.forgotten;
        self.bytes.drain(..count as usize);
        self.forgotten = position.offset;
    }

    /// Moves `position` on only if `read` succeeds.
    pub fn read<T>(
        &self,
        position: &mut Position,
        read: impl FnOnce(&mut Reader<'_>) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let unread = &self.bytes[(position.offset - self.forgotten) as usize..];
        let mut reader = Reader {
            rest: unread,
            has_ended: self.has_ended,
            is_after_return: position.is_after_return,
        };
        let result = read(&mut reader)?;
        position.offset += (unread.len() - reader.rest.len()) as u64;
        position.is_after_return = reader.is_after_return;
        Ok(result)
    }
}

/// Whether `start` is less than all of `whole`, and might go on to become it.
fn is_part_of(start: &[u8], whole: &[u8]) -> bool {
    start.len() < whole.len() && whole.starts_with(start)
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    rest: &'a [u8],
    has_ended: bool,
    is_after_return: bool,
}

impl<'a> Reader<'a> {
    /// `None` at the end of the input.
    fn peek(&self) -> Result<Option<u8>, Halt> {
        match self.rest.first() {
            None if !self.has_ended => Err(Halt::WantsInput),
            next => Ok(next.copied()),
        }
    }

    fn take(&mut self, count: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(count);
        self.rest = rest;
        taken
    }

    /// What has been taken since the rest was `start`.
    fn since(&self, start: &'a [u8]) -> &'a [u8] {
        &start[..start.len() - self.rest.len()]
    }

    fn require_more(&self) -> Result<(), Halt> {
        match self.peek()? {
            Some(_) => Ok(()),
            None => Err(Halt::fault("Unexpected end of input.")),
        }
    }

    /// The length of the wide space that comes next, or 0.
    fn wide_space(&self) -> Result<usize, Halt> {
        for space in WIDE_SPACES {
            if self.rest.starts_with(space) {
                return Ok(space.len());
            }
            if is_part_of(self.rest, space) && !self.has_ended {
                return Err(Halt::WantsInput);
            }
        }
        Ok(0)
    }

    /// The length of the space of either kind that comes next, or 0.
    fn any_space(&self) -> Result<usize, Halt> {
        match self.peek()? {
            Some(byte) if is_space(byte) => Ok(1),
            _ => self.wide_space(),
        }
    }

    fn skip(&mut self, space: fn(&Self) -> Result<usize, Halt>) -> Result<(), Halt> {
        while let length @ 1.. = space(self)? {
            self.take(length);
        }
        Ok(())
    }

    /// Whether only white space is left. None of it is taken.
    pub fn is_at_end(&self) -> Result<bool, Halt> {
        let mut ahead = *self;
        ahead.skip(Self::any_space)?;
        Ok(ahead.peek()?.is_none())
    }

    pub fn character(&mut self) -> Result<u8, Halt> {
        self.is_after_return = false;
        while self.peek()?.is_some_and(is_space) {
            self.take(1);
        }
        self.require_more()?;
        Ok(self.take(1)[0])
    }

    /// The word of a number. Wide spaces just after it go with it, or a CHAR would be read from them.
    pub fn word(&mut self) -> Result<&'a [u8], Halt> {
        self.is_after_return = false;
        self.skip(Self::any_space)?;
        self.require_more()?;
        let start = self.rest;
        while self.peek()?.is_some() && self.any_space()? == 0 {
            self.take(1);
        }
        let word = self.since(start);
        self.skip(Self::wide_space)?;
        Ok(word)
    }

    /// A line without its end, which is LF, CRLF or CR.
    pub fn line(&mut self) -> Result<&'a [u8], Halt> {
        if self.is_after_return && self.peek()? == Some(b'\n') {
            self.take(1);
        }
        self.require_more()?;
        let start = self.rest;
        while self.peek()?.is_some_and(|byte| !b"\r\n".contains(&byte)) {
            self.take(1);
        }
        let line = self.since(start);
        self.is_after_return = self.peek()?.is_some() && self.take(1) == b"\r";
        Ok(line)
    }
}

pub fn without_spaces_around(mut text: &[u8]) -> &[u8] {
    loop {
        let length = text.len();
        for space in WIDE_SPACES {
            text = text.strip_prefix(space).unwrap_or(text);
            text = text.strip_suffix(space).unwrap_or(text);
        }
        match text {
            [first, rest @ ..] if is_space(*first) => text = rest,
            [rest @ .., last] if is_space(*last) => text = rest,
            _ if text.len() == length => return text,
            _ => {}
        }
    }
}

pub fn parse_integer(word: &[u8], size: WordSize) -> Result<i64, Halt> {
    let value = str::from_utf8(word).ok().and_then(|text| text.parse().ok());
    value
        .filter(|&value| size.wrap(value) == value)
        .ok_or_else(|| Halt::bad_input("an INTEGER", shown(word)))
}

pub fn parse_real(word: &[u8], size: WordSize) -> Result<f64, Halt> {
    // Rust would take `inf` and `nan` too.
    let is_numeral = word.iter().all(|byte| b"0123456789+-.eE".contains(byte));
    let text = str::from_utf8(word).ok().filter(|_| is_numeral);
    let value = text.and_then(|text| match size {
        WordSize::Bits32 => text.parse::<f32>().ok().map(f64::from),
        WordSize::Bits64 => text.parse().ok(),
    });
    value.ok_or_else(|| Halt::bad_input("a REAL", shown(word)))
}

/// The start of a word, with an escape for whatever cannot be seen or looks like something else.
fn shown(word: &[u8]) -> String {
    const MOST_BYTES: usize = 60;
    let mut text = String::new();
    let mut done = 0;
    while done < word.len().min(MOST_BYTES) {
        let start = &word[done..word.len().min(done + 4)];
        let chunk = start.utf8_chunks().next();
        let character = chunk.and_then(|chunk| chunk.valid().chars().next());
        match character {
            Some(plain) if is_plain_to_see(plain) => text.push(plain),
            Some(wide) if !wide.is_ascii() => text += &format!("<U+{:04X}>", u32::from(wide)),
            _ => text += &format!("\\x{:02X}", word[done]),
        }
        done += character.map_or(1, char::len_utf8);
    }
    if done < word.len() {
        text += "...";
    }
    text
}

fn is_plain_to_see(character: char) -> bool {
    matches!(
        u32::from(character),
        0x20..0x7F | 0xC0..0x300 | 0x370..0x600 | 0x3041..0x3100 | 0x3400..0xD7A4
    )
}
