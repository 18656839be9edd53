//! Converts between the game's covers and LANDFIRE's codes for the standard fuel models.

use crate::fire::FuelModel;
use crate::world::Cover;

/// The code of a cell where the source has no data, or a code that is not known.
pub const NO_FUEL: u8 = 0;

/// Whether a code is among Anderson's 13, Scott and Burgan's 40, or the five that do not burn.
pub fn is_known_fuel(code: u8) -> bool {
    FuelModel::from_code(code).is_some() || matches!(code, 91..=93 | 98 | 99)
}

/// The fuel model of ground that a level has painted with `cover`.
pub fn painted_fuel(cover: Cover) -> Option<FuelModel> {
    FuelModel::from_code(match cover {
        Cover::Grass | Cover::Yard => 102,
        Cover::Wheat => 3,
        Cover::Scrub => 122,
        Cover::Forest => 186,
        Cover::Rock | Cover::Water | Cover::Road | Cover::Cobbles => NO_FUEL,
    })
}

/// The cover that a fuel model is drawn as.
pub fn cover_of_fuel(code: u8) -> Cover {
    match code {
        1 | 2 | 101..=105 => Cover::Grass,
        // The tall grasses.
        3 | 106..=109 => Cover::Wheat,
        // Shrubs, grass with shrubs, and slash.
        4..=7 | 11..=13 | 121..=124 | 141..=149 | 201..=204 => Cover::Scrub,
        8..=10 | 161..=165 | 181..=189 => Cover::Forest,
        91 => Cover::Cobbles,
        92 | 99 => Cover::Rock,
        98 => Cover::Water,
        // Tended fields, and what is not known, are bare earth.
        _ => Cover::Road,
    }
}
