//! Parsing the TOML files that people write: scenarios, settings and render stages.
//!
//! Keys and keywords may be in any letter case, so the text is put in lower case before it is
//! parsed. No byte moves when that is done, which lets each error name the right line of the
//! original file.

use std::fmt::Display;

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize};
use toml::de::{DeTable, DeValue};

use super::{BadInput, text};

/// The endings of the keys whose values are words to show or the names of files.
const CASE_SENSITIVE_KEYS: &[&str] =
    &["name", "title", "briefing", "say", "shader", "model", "landscape"];

/// A number from `MIN` to `MAX`. The range is checked during parsing, so the error names its line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Within<const MIN: i64, const MAX: i64>(pub f64);

impl<const MIN: i64, const MAX: i64> Within<MIN, MAX> {
    /// Clamps a number to the range. NaN is taken as zero.
    pub fn nearest(value: f64) -> Self {
        Self(if value.is_nan() { 0.0 } else { value }.clamp(MIN as f64, MAX as f64))
    }
}

impl<'de, const MIN: i64, const MAX: i64> Deserialize<'de> for Within<MIN, MAX> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let is_within = |value: &f64| (MIN as f64..=MAX as f64).contains(value);
        let cause = || format!("expected a number from {MIN} to {MAX}, with no quotes");
        let value = f64::deserialize(deserializer).ok().filter(is_within);
        value.map(Self).ok_or_else(|| D::Error::custom(cause()))
    }
}

/// Parses `text`. `file` is the name that an error gives.
pub fn parse<T: DeserializeOwned>(file: &str, text: &str) -> Result<T, BadInput> {
    let text = lower_case(text);
    toml::from_str(&text).map_err(|error| explain(file, &text, &error))
}

/// An error of the `toml` crate in plain words, with its line.
pub(super) fn explain(file: &str, text: &str, error: &toml::de::Error) -> BadInput {
    let line = line_at(text, error.span().map_or(0, |span| span.start));
    // Serde's message is "unknown field `a`, expected one of `b`, `c`".
    let words: Vec<&str> = error.message().split('`').skip(1).step_by(2).collect();
    let is_unknown = |what: &str| error.message().starts_with(&format!("unknown {what}"));
    let hint = text.lines().nth(line - 1).and_then(typo_hint);
    let cause = match words.split_first() {
        _ if let Some(hint) = hint.filter(|_| DeTable::parse(text).is_err()) => hint.into(),
        Some((word, names)) if is_unknown("field") => text::unknown("key", word, names),
        Some((word, names)) if is_unknown("variant") => text::unknown("name", word, names),
        _ => error.message().chars().take(200).collect::<String>().replace('\n', "; "),
    };
    BadInput::new(format!("{file}:{line}"), cause)
}

/// Explains a syntax error that comes from a decimal comma or from a word processor's curly quotes.
fn typo_hint(line: &str) -> Option<&'static str> {
    let values = || line.split('#').take(1).flat_map(|code| code.split('=').skip(1)).map(str::trim);
    let has_comma = |value: &str| {
        value.split_once(',').is_some_and(|(whole, rest)| {
            whole.parse::<i64>().is_ok() && rest.starts_with(|letter: char| letter.is_ascii_digit())
        })
    };
    if values().any(has_comma) {
        Some("a number has a comma in it; write it as in 1234.5")
    } else {
        let is_curled = |value: &str| value.starts_with(['\u{201c}', '\u{201e}', '\u{2018}']);
        values().any(is_curled).then_some("these quotes are curly; use straight ones")
    }
}

/// The number of the line that holds a byte of `text`, counted from 1.
pub fn line_at(text: &str, byte: usize) -> usize {
    1 + text.bytes().take(byte).filter(|byte| *byte == b'\n').count()
}

/// Makes an error on the line of a value. `path` is the keys and array indices that lead to it. If
/// the file has no such value, the line is that of the nearest table or array above it.
pub fn error_at(file: &str, text: &str, path: &[String], cause: impl Display) -> BadInput {
    let text = lower_case(text);
    let root = DeTable::parse(&text).map(|table| DeValue::Table(table.into_inner()));
    let (mut value, mut byte) = (root.as_ref().ok(), 0);
    for step in path {
        let next = value.and_then(|value| {
            step.parse().ok().and_then(|n: usize| value.get(n)).or(value.get(step.as_str()))
        });
        (value, byte) =
            (next.map(|next| next.get_ref()), next.map_or(byte, |next| next.span().start));
    }
    BadInput::new(format!("{file}:{}", line_at(&text, byte)), cause)
}

/// Puts the ASCII letters of TOML in lower case. Comments keep their case, and so do the values of
/// the keys in `CASE_SENSITIVE_KEYS`.
pub fn lower_case(text: &str) -> String {
    let (mut lower, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find(['#', '"', '\'']) {
        lower.push_str(&rest[..start].to_ascii_lowercase());
        let (token, after) = rest[start..].split_at(token_length(&rest[start..]));
        let key = lower
            .trim_end()
            .strip_suffix('=')
            .map(|key| key.trim_end().trim_end_matches(['"', '\'']));
        let is_kept = |key: &str| CASE_SENSITIVE_KEYS.iter().any(|kept| key.ends_with(kept));
        match token.starts_with('#') || key.is_some_and(is_kept) {
            true => lower.push_str(token),
            false => lower.push_str(&token.to_ascii_lowercase()),
        }
        rest = after;
    }
    lower + &rest.to_ascii_lowercase()
}

/// The length in bytes of the comment or the string that `text` starts with.
fn token_length(text: &str) -> usize {
    let ends = ["\"\"\"", "'''", "\"", "'"];
    let end = ends.into_iter().find(|quotes| text.starts_with(quotes)).unwrap_or("\n");
    let (bytes, mut at) = (text.as_bytes(), end.len());
    while at < bytes.len() && !bytes[at..].starts_with(end.as_bytes()) {
        at += 1 + usize::from(bytes[at] == b'\\' && end.starts_with('"'));
    }
    // A string in three quotes may itself end in one or two.
    let is_quote = |byte: &&u8| end.len() == 3 && end.as_bytes().contains(byte);
    (at + end.len() + bytes.iter().skip(at + 3).take_while(is_quote).count()).min(bytes.len())
}

/// The paths of the values in `stored` that `written` lacks or has changed. Numbers and words are compared
/// by value, so 1 equals 1.0, and a paragraph equals the same one with other line breaks.
#[cfg(test)]
pub fn values_lost(stored: &str, written: &str) -> Vec<String> {
    use toml::Value;
    fn lost(path: String, stored: &Value, written: Option<&Value>) -> Vec<String> {
        let number =
            |value: &Value| value.as_float().or(value.as_integer().map(|whole| whole as f64));
        match (stored, written) {
            (Value::Table(table), Some(written)) => table
                .iter()
                .flat_map(|(key, value)| lost(format!("{path}.{key}"), value, written.get(key)))
                .collect(),
            (Value::Array(list), Some(written)) => (0..)
                .zip(list)
                .flat_map(|(n, value)| lost(format!("{path}[{n}]"), value, written.get::<usize>(n)))
                .collect(),
            (Value::String(a), Some(Value::String(b)))
                if a.split_whitespace().eq(b.split_whitespace()) =>
            {
                Vec::new()
            }
            (a, Some(b)) if a == b || number(a).is_some_and(|a| Some(a) == number(b)) => Vec::new(),
            _ => vec![path],
        }
    }
    let [stored, written] = [stored, written].map(|text| Value::Table(text.parse().unwrap()));
    lost(String::new(), &stored, Some(&written))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_comma_and_curly_quotes_are_named() {
        let error = |text: &str| parse::<toml::Table>("a", text).unwrap_err().to_string();
        for text in ["hour = 16,5", "start = { x = -2,5, z = 1 }"] {
            assert_eq!(error(text), "a:1: a number has a comma in it; write it as in 1234.5");
        }
        assert!(error("\nname = \u{201c}Mill\u{201d}").starts_with("a:2: these quotes are curly"));
        assert!(!error("points = [[1,2],").contains("comma in it"));
    }

    #[test]
    fn only_comments_names_and_files_keep_their_case() {
        let text =
            "# It's A\nNAME = \"B \\\"C\"\nPlace = [{ KIND = 'D', Model='E#.GLB', On = TRUE }] # F";
        let lower =
            "# It's A\nname = \"B \\\"C\"\nplace = [{ kind = 'd', model='E#.GLB', on = true }] # F";
        assert_eq!(lower_case(text), lower);
        assert_eq!(
            lower_case("name = '''A''''\nX = 'B'\nmodel = 'C'"),
            "name = '''A''''\nx = 'b'\nmodel = 'C'"
        );
    }
}
