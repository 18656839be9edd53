//! The units of a survey's coordinates and heights, and the names that files and users give them.

use crate::files::text;

pub(super) const FOOT_METRES: f64 = 0.3048;
pub(super) const US_SURVEY_FOOT_METRES: f64 = 1200.0 / 3937.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// A length of this many metres.
    Length(f64),
    Degrees,
}

impl Unit {
    pub const METRES: Self = Self::Length(1.0);
    pub const FEET: Self = Self::Length(FOOT_METRES);

    pub fn parse(word: &str) -> Result<Self, String> {
        let names = ["metres", "meters", "feet", "degrees"];
        let units = [Self::METRES, Self::METRES, Self::FEET, Self::Degrees];
        Ok(units[text::choose("unit", word, &names)?])
    }

    /// Whether the two are nearly the same, as the several kinds of foot are.
    pub(super) fn is_like(self, other: Self) -> bool {
        match (self, other) {
            (Self::Length(own), Self::Length(other)) => (own / other - 1.0).abs() < 1e-3,
            _ => self == other,
        }
    }
}

/// The metres in a unit of length that a file names in free text, such as `US survey foot`.
pub(super) fn metres_in_named(name: &str) -> Option<f64> {
    let name = name.to_lowercase();
    let words = || name.split(|letter: char| !letter.is_alphabetic());
    let is_survey = words().any(|word| matches!(word, "us" | "survey"));
    words().find_map(|word| match word.trim_end_matches('s') {
        "m" | "metre" | "meter" => Some(1.0),
        "dm" | "decimetre" | "decimeter" => Some(0.1),
        "cm" | "centimetre" | "centimeter" => Some(0.01),
        "mm" | "millimetre" | "millimeter" => Some(0.001),
        "km" | "kilometre" | "kilometer" => Some(1000.0),
        "ft" | "foot" | "feet" if !is_survey => Some(FOOT_METRES),
        "ft" | "foot" | "feet" | "ftu" | "usft" => Some(US_SURVEY_FOOT_METRES),
        _ => None,
    })
}
