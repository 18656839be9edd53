//! TOML whose keys and words may be in any letter case, and whose errors name a line.

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize};

use super::{BadInput, text};

/// A number that is refused where it stands in the file unless it is from `LEAST` to `MOST`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Within<const LEAST: i64, const MOST: i64>(pub f64);

impl<'de, const LEAST: i64, const MOST: i64> Deserialize<'de> for Within<LEAST, MOST> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = f64::deserialize(deserializer)
            .ok()
            .filter(|value| (LEAST as f64..=MOST as f64).contains(value));
        value.map(Self).ok_or_else(|| {
            D::Error::custom(format!("expected a number from {LEAST} to {MOST}, with no quotes"))
        })
    }
}

pub fn parse<T: DeserializeOwned>(file: &str, text: &str) -> Result<T, BadInput> {
    let text = lower_case(text);
    toml::from_str(&text).map_err(|error| {
        let before = &text.as_bytes()[..error.span().map_or(0, |span| span.start.min(text.len()))];
        let line = 1 + before.iter().filter(|byte| **byte == b'\n').count();
        // Serde's message is "unknown field `a`, expected one of `b`, `c`".
        let words: Vec<&str> = error.message().split('`').skip(1).step_by(2).collect();
        let cause = match words.split_first() {
            Some((word, names)) if error.message().starts_with("unknown field") => {
                text::unknown("key", word, names)
            }
            Some((word, names)) if error.message().starts_with("unknown variant") => {
                text::unknown("name", word, names)
            }
            _ => error.message().chars().take(200).collect::<String>().replace('\n', "; "),
        };
        BadInput::new(format!("{file}:{line}"), cause)
    })
}

/// Only the value of `name` keeps its case, since it is shown and never matched.
fn lower_case(text: &str) -> String {
    let lower = |line: &str| match line.split_once('=') {
        Some((key, value)) if key.trim().eq_ignore_ascii_case("name") => format!("name ={value}"),
        _ => line.to_ascii_lowercase(),
    };
    text.split_inclusive('\n').map(lower).collect()
}
