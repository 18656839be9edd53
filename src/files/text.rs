//! Text that people have typed: decoding it from any common encoding, reading its numbers and
//! keywords, and suggesting a correction for a misspelt word.

use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::{BadInput, read_bytes};

/// The size limit of scripts, scenarios and settings.
pub const MAX_TEXT_BYTES: u64 = 4 << 20;

/// A top-level domain, which is how the detector takes a hint. With only a letter or two to go by,
/// as in `Château`, it then prefers Windows-1252 to the Baltic and Central European code pages.
const WESTERN_EUROPE: &[u8] = b"fr";

/// The message for bytes that [`decode`] refuses.
pub const NOT_TEXT: &str = "this is not a text file; if it should be, save it as UTF-8";

/// Reads and [decodes](decode) a text file of up to [`MAX_TEXT_BYTES`].
pub fn read(path: &Path) -> Result<String, BadInput> {
    decode(&read_bytes(path, MAX_TEXT_BYTES)?).ok_or_else(|| BadInput::in_file(path, NOT_TEXT))
}

/// Decodes UTF-8, UTF-16 with a byte-order mark, or a legacy code page. The result has `\n` line
/// ends, plain spaces and plain minus signs. Returns `None` for binary data.
///
/// A legacy code page is guessed from the letters outside ASCII, and the guess can be wrong if
/// there are very few. Every keyword is ASCII, so only comments and names are at risk.
pub fn decode(bytes: &[u8]) -> Option<String> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // The detector is slow and learns nothing from ASCII, of which a model may have megabytes.
    for part in bytes.split_inclusive(|byte| b"\n\"".contains(byte)).filter(|part| !part.is_ascii())
    {
        detector.feed(part, false);
    }
    detector.feed(&[], true);
    // A byte-order mark overrules the guess.
    let (text, ..) = detector.guess(Some(WESTERN_EUROPE), Utf8Detection::Allow).decode(bytes);
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
    let normalize = |letter: char| match letter {
        '\r' | '\u{85}' | '\u{2028}' => Some('\n'),
        '\u{a0}' | '\u{202f}' => Some(' '),
        '\u{2212}' => Some('-'),
        // A byte-order mark in mid-file, a zero-width space, and DOS's end-of-file mark.
        '\u{feff}' | '\u{200b}' | '\u{1a}' => None,
        other => Some(other),
    };
    (!text.contains('\0')).then(|| text.chars().filter_map(normalize).collect())
}

/// Puts a word from a file in backticks, and shortens it to suit a message.
pub fn quote(word: &str) -> String {
    let start: String = word.chars().take(40).collect();
    format!("`{start}{}`", if start.len() < word.len() { "..." } else { "" })
}

/// Parses a number from `min` to `max`. A comma is accepted as the decimal point.
pub fn number(word: &str, min: f64, max: f64) -> Result<f64, String> {
    let is_within = |value: &f64| (min..=max).contains(value);
    let value = word.trim().replace(',', ".").parse().ok().filter(is_within);
    value.ok_or_else(|| format!("{} is not a number from {min} to {max}", quote(word)))
}

/// Finds the index of `word` among `names`. Letter case is ignored, and `_` matches `-`. The error
/// is that of [`unknown`].
pub fn choose(kind: &str, word: &str, names: &[&str]) -> Result<usize, String> {
    let plain: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let same = |name: &&str| name.replace('_', "-") == plain.replace('_', "-");
    names.iter().position(same).ok_or_else(|| unknown(kind, word, names))
}

/// The message for a `word` that is not among `names`. It suggests the nearest name by edit
/// distance, or else lists them. `kind` says what the word should have been, such as `key`.
pub fn unknown(kind: &str, word: &str, names: &[&str]) -> String {
    let plain: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let nearest = names.iter().map(|name| (strsim::damerau_levenshtein(&plain, name), name)).min();
    match nearest.filter(|(typos, name)| *typos <= name.len().div_ceil(2)) {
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
        ];
        for file in files {
            assert_eq!(decode(&file).as_deref(), Some("caf\u{e9}\nb\n"));
        }
    }

    #[test]
    fn binary_data_and_utf16_with_no_mark_are_not_text() {
        assert_eq!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR and more"), None);
        assert_eq!(decode(b"s\0e\0e\0d\0"), None);
    }

    #[test]
    fn a_name_in_a_legacy_code_page_is_read_as_it_was_typed() {
        use encoding_rs::*;
        for (encoding, name) in [
            (WINDOWS_1252, "caf\u{e9}"),
            (WINDOWS_1252, "M\u{fc}hle am Flu\u{df}"),
            (WINDOWS_1251, "Деревня у реки"),
            (GBK, "河边的村庄"),
            // The second byte of the last character is that of a backslash.
            (SHIFT_JIS, "村の地図と表"),
            (WINDOWS_1252, "Château"),
        ] {
            let text = format!("seed = 1\nname = \"{name}\"\nhour = 16\n");
            assert_eq!(decode(&encoding.encode(&text).0), Some(text));
        }
    }

    #[test]
    fn escapes_do_not_reach_the_terminal() {
        assert_eq!(printable("a\x1b[2J\n\u{202e}b"), "a\u{fffd}[2J\u{fffd}\u{fffd}b");
    }
}
