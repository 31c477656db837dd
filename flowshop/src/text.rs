//! Text files, however they were saved.

use std::{fs::File, io::Read, path::Path};

use crate::{ReadError, limits};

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

/// Decodes UTF-8, UTF-16 or a code page, drops a byte-order mark, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, ReadError> {
    let text = match (encoding_rs::Encoding::for_bom(bytes), std::str::from_utf8(bytes)) {
        (Some((encoding, _)), _) => encoding.decode(bytes).0,
        (None, Ok(text)) => text.into(),
        (None, Err(_)) => encoding_rs::WINDOWS_1252.decode(bytes).0,
    };
    if text.contains('\0') {
        return Err(ReadError::new("this is not a text file"));
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
