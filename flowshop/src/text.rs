//! Text files, however they were saved.

use std::{borrow::Cow, fs::File, io::Read, path::Path, str::Utf8Chunk};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{ReadError, limits, notes::Notes};

/// Reads a file of at most [`limits::FILE_BYTES`] and [`decode`]s it.
pub fn read(path: &Path) -> Result<String, ReadError> {
    decode(&read_bytes(path, limits::FILE_BYTES)?).map_err(|error| error.in_file(path))
}

/// Reads a file or a pipe, and refuses one of more than `most` bytes without reading on.
pub fn read_bytes(path: &Path, most: u64) -> Result<Vec<u8>, ReadError> {
    let too_large = || ReadError::new(format!("the file is larger than the limit of {} MiB", most >> 20));
    let unreadable = |error| ReadError::new(format!("cannot read the file: {error}"));
    let read = || {
        let file = File::open(path).map_err(unreadable)?;
        if file.metadata().map_err(unreadable)?.len() > most {
            return Err(too_large());
        }
        let mut bytes = Vec::new();
        file.take(most + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() as u64 > most { Err(too_large()) } else { Ok(bytes) }
    };
    read().map_err(|error| error.in_file(path))
}

/// How many bytes are looked at to tell text from other data, and one code page from another.
const SAMPLE: usize = 1 << 16;

/// What people mistake for text files, by their first bytes, and what to do with them.
const NOT_TEXT: &[(&[u8], &str)] = &[
    (b"\x1f\x8b", "a gzip archive: unpack it first"),
    (b"7z\xbc\xaf", "a 7z archive: unpack it first"),
    (b"PK\x03\x04", "a zip archive or a workbook"),
    (b"\xd0\xcf\x11\xe0", "an old or password-protected Office file: save it as plain xlsx or as CSV"),
    (b"%PDF-", "a PDF document"),
    (b"SQLite format 3", "a database"),
];

/// Decodes UTF-8, UTF-16, UTF-32 or a code page, drops byte-order marks, and ends every line with `\n`.
///
/// ```
/// use flowfleet_flowshop::text::decode;
///
/// assert_eq!(decode(b"\xff\xfe1\0\r\0\n\0")?, "1\n");
/// assert_eq!(decode(b"S\xe4gen")?, "Sägen");
/// # Ok::<(), flowfleet_flowshop::ReadError>(())
/// ```
pub fn decode(bytes: &[u8]) -> Result<String, ReadError> {
    decode_noting(bytes, &mut Notes::default())
}

/// [`decode`], saying so if the encoding had to be guessed.
pub(crate) fn decode_noting(bytes: &[u8], notes: &mut Notes) -> Result<String, ReadError> {
    if let Some((_, what)) = NOT_TEXT.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(ReadError::new(format!("this is not a text file, but {what}")));
    }
    let text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes).into(),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes).into(),
        _ => match utf16(bytes) {
            Some(encoding) => encoding.decode(bytes).0,
            None => {
                refuse_binary(bytes)?;
                str::from_utf8(bytes).map_or_else(|_| guess(bytes, notes), Cow::from)
            }
        },
    };
    refuse_binary(text.as_bytes())?;
    // DOS editors end a file with Ctrl-Z, and joined files have byte-order marks in the middle.
    let mut text = text.trim_end_matches('\x1a').replace("\r\n", "\n");
    for (odd, plain) in [('\r', "\n"), ('\u{feff}', "")] {
        if text.contains(odd) {
            text = text.replace(odd, plain);
        }
    }
    Ok(text)
}

fn refuse_binary(bytes: &[u8]) -> Result<(), ReadError> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let controls =
        sample.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    if controls > 2 + sample.len() / 20 { Err(ReadError::new("this is not a text file")) } else { Ok(()) }
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let character = |chunk: &[u8]| char::from_u32(unit(chunk.try_into().ok()?));
    bytes.chunks(4).map(|chunk| character(chunk).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// UTF-16 shows in its byte-order mark, or else in the zero byte beside every digit.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let mostly_zero =
        |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() * 4 > sample.len();
    match (bytes, mostly_zero(0), mostly_zero(1)) {
        ([0xff, 0xfe, ..], ..) => Some(UTF_16LE),
        ([0xfe, 0xff, ..], ..) | (_, true, false) => Some(UTF_16BE),
        (_, false, true) => Some(UTF_16LE),
        _ => None,
    }
}

/// Decodes what is not valid UTF-8: either UTF-8 with stray bytes from another editor, or a code page.
fn guess<'a>(bytes: &'a [u8], notes: &mut Notes) -> Cow<'a, str> {
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    // Double-byte code pages form UTF-8 sequences by chance, but their stray bytes are not lone letters.
    let among_ascii = |chunk: Utf8Chunk| {
        chunk.invalid().is_empty() || chunk.valid().chars().last().is_some_and(|c| c.is_ascii())
    };
    if sound >= stray && bytes.utf8_chunks().all(among_ascii) {
        notes.add("some bytes are not UTF-8, and were read as windows-1252");
        let mend = |chunk: Utf8Chunk<'a>| {
            [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
        };
        return bytes.utf8_chunks().flat_map(mend).collect::<String>().into();
    }
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(16);
    let end = bytes.len().min(start + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[start..end], end == bytes.len());
    let mut encoding = detector.guess(None, Utf8Detection::Deny);
    if is_sparsely_accented(&bytes[start..end]) {
        encoding = WINDOWS_1252;
    }
    notes.add(format!("read as {}; if names look wrong, save the file as UTF-8", encoding.name()));
    encoding.decode(bytes).0
}

/// Whether there are only a few accented letters, each beside a plain one. They are too little for the
/// detector to tell French from Czech, so the commonest code page is the better bet.
fn is_sparsely_accented(bytes: &[u8]) -> bool {
    let letters: Vec<char> = WINDOWS_1252.decode_without_bom_handling(bytes).0.chars().collect();
    let accented: Vec<usize> = (0..letters.len()).filter(|&at| !letters[at].is_ascii()).collect();
    let is_in_a_word = |at: usize| {
        letters[at].is_alphabetic()
            && letters[at.saturating_sub(1)..].iter().take(3).any(char::is_ascii_alphabetic)
    };
    accented.len() < 20 && accented.into_iter().all(is_in_a_word)
}
