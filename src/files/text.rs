//! Text as people save it: any common encoding, any line ends, and slips of the finger.

use std::fs::File;
use std::io::{ErrorKind, Read, Take};
use std::path::Path;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::BadInput;

/// The limit for scripts, scenarios and settings.
pub const MAX_TEXT_BYTES: u64 = 4 << 20;

/// Opens a file and gives its length, with a message for each way that can fail.
pub fn open(path: &Path, max_bytes: u64) -> Result<(Take<File>, u64), BadInput> {
    let bad = |cause: &str| BadInput::new(path.display(), cause);
    let io = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => bad("there is no such file"),
        _ => bad(&format!("cannot read it: {error}")),
    };
    match path.metadata().map_err(io)? {
        about if about.is_dir() => Err(bad("this is a folder, not a file")),
        about if about.is_file() && about.len() == 0 => Err(bad("the file is empty")),
        about if about.len() > max_bytes => Err(too_large(path, max_bytes)),
        about => Ok((File::open(path).map_err(io)?.take(max_bytes + 1), about.len())),
    }
}

fn too_large(path: &Path, max_bytes: u64) -> BadInput {
    BadInput::new(path.display(), format!("the file is over the limit of {} MB", max_bytes >> 20))
}

pub fn read(path: &Path) -> Result<String, BadInput> {
    let mut bytes = Vec::new();
    match open(path, MAX_TEXT_BYTES)?.0.read_to_end(&mut bytes) {
        Err(error) => Err(BadInput::new(path.display(), format!("cannot read it: {error}"))),
        // A pipe has no length to check beforehand.
        Ok(length) if length as u64 > MAX_TEXT_BYTES => Err(too_large(path, MAX_TEXT_BYTES)),
        Ok(_) => decode(&bytes).ok_or(BadInput::new(path.display(), "this is not a text file")),
    }
}

/// Gives the text with `\n` line ends and plain spaces, or `None` for binary data.
///
/// Every word that the game acts on is ASCII, so a wrong guess at a legacy code page can change
/// only comments and display names.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let zeros =
        |start: usize| bytes.iter().skip(start).step_by(2).filter(|byte| **byte == 0).count();
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if zeros(1) * 4 > bytes.len() => UTF_16LE,
        None if zeros(0) * 4 > bytes.len() => UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => UTF_8,
        // In Japan's code page, a letter's second byte can look like a backslash.
        None if bytes.windows(2).any(|pair| pair[0] > 0x80 && pair[1] == b'\\') => SHIFT_JIS,
        None => WINDOWS_1252,
    };
    let text = encoding.decode(bytes).0.replace("\r\r\n", "\n").replace("\r\n", "\n");
    let tidy = |letter: char| match letter {
        '\r' | '\u{85}' | '\u{2028}' => Some('\n'),
        '\u{a0}' | '\u{202f}' => Some(' '),
        '\u{2212}' => Some('-'),
        // A byte-order mark in mid-file, a zero-width space, and DOS's end-of-file mark.
        '\u{feff}' | '\u{200b}' | '\u{1a}' => None,
        other => Some(other),
    };
    (!text.contains('\0')).then(|| text.chars().filter_map(tidy).collect())
}

/// A word from a file, cut to a length that suits a message.
pub fn quote(word: &str) -> String {
    let start: String = word.chars().take(40).collect();
    format!("`{start}{}`", if start.len() < word.len() { "..." } else { "" })
}

/// A number from `min` to `max`. A comma is a decimal point.
pub fn number(word: &str, min: f64, max: f64) -> Result<f64, String> {
    let is_within = |value: &f64| (min..=max).contains(value);
    let value = word.trim().replace(',', ".").parse().ok().filter(is_within);
    value.ok_or_else(|| format!("{} is not a number from {min} to {max}", quote(word)))
}

/// The place of `word` among `names`, in any letter case, or a message that suggests the nearest.
pub fn choose(kind: &str, word: &str, names: &[&str]) -> Result<usize, String> {
    let plain: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let same = |name: &&str| name.replace('_', "-") == plain.replace('_', "-");
    names.iter().position(same).ok_or_else(|| unknown(kind, word, names))
}

pub fn unknown(kind: &str, word: &str, names: &[&str]) -> String {
    let plain: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let nearest = names.iter().map(|name| (strsim::damerau_levenshtein(&plain, name), name)).min();
    match nearest.filter(|(slips, name)| *slips <= name.len().div_ceil(2)) {
        Some((_, name)) => format!("unknown {kind} {}; did you mean `{name}`?", quote(word)),
        None if names.len() > 40 => format!("unknown {kind} {}; see the manual", quote(word)),
        None => format!("unknown {kind} {}; use one of: {}", quote(word), names.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::printable;

    #[test]
    fn every_common_encoding_and_line_end_reads_alike() {
        let utf16 = |order: fn(u16) -> [u8; 2], text: &str| {
            text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
        };
        let files = [
            b"\xef\xbb\xbfcaf\xc3\xa9\r\nb\r\n".to_vec(),
            b"caf\xe9\rb\r".to_vec(),
            utf16(u16::to_le_bytes, "\u{feff}caf\u{e9}\r\nb\n"),
            utf16(u16::to_be_bytes, "\u{feff}caf\u{e9}\nb\n"),
            utf16(u16::to_le_bytes, "caf\u{e9}\nb\n"),
        ];
        for file in files {
            assert_eq!(decode(&file).as_deref(), Some("caf\u{e9}\nb\n"));
        }
        assert_eq!(decode(b"\x95\x5c").as_deref(), Some("\u{8868}"));
        assert_eq!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR and more"), None);
    }

    #[test]
    fn escapes_do_not_reach_the_terminal() {
        assert_eq!(printable("a\x1b[2J\n\u{202e}b"), "a\u{fffd}[2J\u{fffd}\u{fffd}b");
    }
}
