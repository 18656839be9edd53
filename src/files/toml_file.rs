//! TOML whose keys and words may be in any letter case, and whose errors name a line.

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize};

use super::{BadInput, text};

/// A number that is refused where it stands in the file unless it is from `MIN` to `MAX`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Within<const MIN: i64, const MAX: i64>(pub f64);

impl<'de, const MIN: i64, const MAX: i64> Deserialize<'de> for Within<MIN, MAX> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let is_within = |value: &f64| (MIN as f64..=MAX as f64).contains(value);
        let cause = || format!("expected a number from {MIN} to {MAX}, with no quotes");
        let value = f64::deserialize(deserializer).ok().filter(is_within);
        value.map(Self).ok_or_else(|| D::Error::custom(cause()))
    }
}

pub fn parse<T: DeserializeOwned>(file: &str, text: &str) -> Result<T, BadInput> {
    let text = lower_case(text);
    toml::from_str(&text).map_err(|error| {
        let line = line_at(&text, error.span().map_or(0, |span| span.start));
        // Serde's message is "unknown field `a`, expected one of `b`, `c`".
        let words: Vec<&str> = error.message().split('`').skip(1).step_by(2).collect();
        let is_unknown = |what: &str| error.message().starts_with(&format!("unknown {what}"));
        let cause = match words.split_first() {
            Some((word, names)) if is_unknown("field") => text::unknown("key", word, names),
            Some((word, names)) if is_unknown("variant") => text::unknown("name", word, names),
            _ => error.message().chars().take(200).collect::<String>().replace('\n', "; "),
        };
        BadInput::new(format!("{file}:{line}"), cause)
    })
}

/// The line, from 1, that a byte of `text` is on.
pub fn line_at(text: &str, byte: usize) -> usize {
    1 + text.bytes().take(byte).filter(|byte| *byte == b'\n').count()
}

/// The value of `name` keeps its case, since it is only shown, and so does a shader's file name.
/// No byte moves, so a span holds for the text as it was written.
fn lower_case(text: &str) -> String {
    let keeps_case =
        |key: &str| ["name", "shader"].iter().any(|kept| key.eq_ignore_ascii_case(kept));
    let lower = |line: &str| match line.split_once('=') {
        Some((key, value)) if keeps_case(key.trim()) => {
            format!("{}={value}", key.to_ascii_lowercase())
        }
        _ => line.to_ascii_lowercase(),
    };
    text.split_inclusive('\n').map(lower).collect()
}
