//! The properties of a feature, as OpenStreetMap's tags and Microsoft's footprints use them.

use serde::Deserialize;
use serde_json::{Map, Value};
use strum::Display;

use crate::files::text;

const METRES_PER_FOOT: f64 = 0.3048;

/// What a file was given for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[strum(serialize_all = "lowercase")]
pub(super) enum Theme {
    Buildings,
    Roads,
    Water,
}

#[derive(Default, Deserialize)]
pub(super) struct Tags(Map<String, Value>);

impl Tags {
    /// A value as text. Some exports nest all the tags under `tags`, and some write keys in capitals.
    pub fn get(&self, key: &str) -> Option<String> {
        let nested = self.0.get("tags").and_then(Value::as_object).into_iter().flatten();
        match self.0.iter().chain(nested).find(|(own, _)| own.eq_ignore_ascii_case(key))?.1 {
            Value::String(words) => Some(words.trim().to_owned()).filter(|words| !words.is_empty()),
            Value::Number(number) => Some(number.to_string()),
            Value::Bool(is_so) => Some(if *is_so { "yes" } else { "no" }.into()),
            _ => None,
        }
    }

    /// Whether it has the tag, with any value but `no`.
    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some_and(|value| value != "no")
    }

    pub fn is(&self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&&*value))
    }

    /// A number above zero. Microsoft gives -1 for a height that it does not know.
    pub fn count(&self, key: &str) -> Option<f64> {
        text::number(&self.get(key)?, 0.01, 1e4).ok()
    }

    /// A length such as `7`, `7.5 m`, `24 ft` or `24'6"`.
    pub fn metres(&self, key: &str) -> Option<f64> {
        let value = self.get(key)?;
        let end = value.find(|letter: char| !letter.is_ascii_digit() && !".,-".contains(letter));
        let (number, unit) = value.split_at(end.unwrap_or(value.len()));
        let is_feet = unit.trim_start().starts_with(['\'', 'f']);
        Some(text::number(number, 0.01, 1e4).ok()? * if is_feet { METRES_PER_FOOT } else { 1.0 })
    }

    /// Its name, or else its address.
    pub fn name(&self) -> Option<String> {
        let address =
            || Some(format!("{} {}", self.get("addr:housenumber")?, self.get("addr:street")?));
        self.get("name").or_else(address)
    }

    pub fn are_of(&self, theme: Theme) -> bool {
        match theme {
            Theme::Buildings => self.has("building"),
            Theme::Roads => self.has("highway") || self.is("railway", &["rail"]),
            Theme::Water => {
                self.has("waterway")
                    || self.is("natural", &["water"])
                    || self.is("landuse", &["reservoir"])
            }
        }
    }

    /// Whether it has one of the main tags. A footprint that a program has found has none.
    pub fn say_what_it_is(&self) -> bool {
        const MAIN: [&str; 8] = [
            "building", "highway", "waterway", "natural", "landuse", "leisure", "boundary",
            "railway",
        ];
        MAIN.iter().any(|key| self.has(key))
    }
}
