//! The shapes of the typeface's letters and icons.
//!
//! A shape is a list of strokes with spaces between. A stroke is a line through points of a grid, and each
//! point is two hexadecimal digits: across, and up. One that starts with `#` is filled too. Letters are 8
//! high, and icons 12.

use std::fmt;

use strum::VariantArray;

use super::outlines::{Glyph, Pen};
use crate::frame::Tool;

const CAPITALS: Pen = Pen { step: [80.0, 74.0], radius: 56.0, baseline: 0.0 };
const SMALL_CAPITALS: Pen = Pen { step: [70.0, 58.0], radius: 53.0, baseline: 0.0 };
const ICONS: Pen = Pen { step: [70.0, 70.0], radius: 42.0, baseline: -110.0 };
/// Icons are in Unicode's private use area, from here.
const FIRST_ICON: u32 = 0xe000;

const LETTERS: [&str; 26] = [
    "000718384740 0343",
    "00083847453404 3443413000",
    "4130100107183847",
    "00083847413000",
    "40000848 0434",
    "000848 0434",
    "47381807011030414424",
    "0008 4048 0444",
    "0008",
    "0110203138",
    "0008 481404 1440",
    "080040",
    "0008336860",
    "00084048",
    "100107183847413010",
    "00083847443303",
    "100107183847413010 2240",
    "00083847453404 2440",
    "011030414334140507183847",
    "0848 2820",
    "080110304148",
    "082048",
    "0810355068",
    "0048 0840",
    "082448 2420",
    "08480040",
];
/// They are all equally wide, so that a clock stands still.
const DIGITS: [&str; 10] = [
    "100107183847413010",
    "072820 0040",
    "0718384745020040",
    "07183847453424 344341301001",
    "3038 280242",
    "480805354441301001",
    "4738180701103041443505",
    "084810",
    "1405071838474534 140301103041433414",
    "0110304147381807041343",
];
const MARKS: [(char, &str); 13] = [
    (' ', ""),
    ('.', "00"),
    (',', "1100"),
    (':', "01 06"),
    ('!', "0803 00"),
    ('?', "07183847462423 20"),
    ('-', "0333"),
    ('+', "0444 2226"),
    ('/', "0038"),
    ('%', "0048 #07081817 #30314140"),
    ('(', "18070110"),
    (')', "08171100"),
    ('\'', "0806"),
];

#[derive(Clone, Copy, Debug, PartialEq, VariantArray)]
pub enum Icon {
    Rain,
    House,
    Person,
    Flame,
    Drop,
    Heart,
    Rewind,
}

impl Icon {
    fn shape(self) -> &'static str {
        match self {
            Self::Rain => "#1607193a4c8c9ab9c7b6 3321 6340 9381",
            Self::House => "#1016066cc6b6b08084444010",
            Self::Person => "#2b3c4c5b5a49392a #0516667572625010120205",
            Self::Flame => "#30111436385c5a87899793917030",
            Self::Drop => "#3011145b94917030",
            Self::Heart => "#61070a2c4c6a8caccac761",
            Self::Rewind => "#065a52 #76cac2",
        }
    }

    /// The icon of a tool, as text.
    pub fn of_tool(tool: Tool) -> char {
        character(Self::VARIANTS.len() + tool as usize)
    }
}

fn character(icon: usize) -> char {
    char::from_u32(FIRST_ICON + icon as u32).unwrap_or_default()
}

impl fmt::Display for Icon {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        character(*self as usize).fmt(formatter)
    }
}

pub fn all() -> Vec<(char, Glyph)> {
    let large = ('A'..='Z').zip(LETTERS).chain(('0'..='9').zip(DIGITS)).chain(MARKS);
    let small = ('a'..='z').zip(LETTERS);
    let icons = Icon::VARIANTS.iter().map(|icon| icon.shape()).chain(Tool::ALL.map(Tool::icon));
    (large.map(|(letter, shape)| (letter, CAPITALS.draw(shape))))
        .chain(small.map(|(letter, shape)| (letter, SMALL_CAPITALS.draw(shape))))
        .chain(icons.enumerate().map(|(n, shape)| (character(n), ICONS.draw(shape))))
        .collect()
}
