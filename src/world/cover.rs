//! The kinds of ground cover, such as grass, forest and road, with the colour and fuel of each.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::fire::MaterialId;

/// What covers one quad of the ground. Sessions store these by number, so new kinds go at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub enum Cover {
    Grass,
    Scrub,
    Forest,
    Rock,
    Water,
    Road,
    Cobbles,
    Wheat,
    /// The inside of a block of houses.
    Yard,
}

impl Cover {
    /// The colour of the ground in sRGB, in the game and on maps.
    pub fn color(self) -> [u8; 3] {
        match self {
            Self::Grass | Self::Yard => [158, 150, 84],
            Self::Scrub => [132, 122, 74],
            Self::Forest => [84, 94, 56],
            Self::Rock => [144, 130, 122],
            Self::Water => [74, 120, 160],
            Self::Road => [150, 122, 98],
            Self::Cobbles => [112, 112, 118],
            Self::Wheat => [204, 172, 88],
        }
    }

    /// What the ground burns as, on generated land.
    pub(super) fn material(self) -> MaterialId {
        match self {
            Self::Grass | Self::Wheat | Self::Yard => MaterialId::GRASS,
            Self::Scrub => MaterialId::SCRUB,
            Self::Forest => MaterialId::FOREST,
            Self::Rock | Self::Water | Self::Road | Self::Cobbles => MaterialId::BARE,
        }
    }
}
