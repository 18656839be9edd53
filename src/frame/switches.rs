//! Records which of the six plugins are enabled. The plugin panel, a script or `--disable` sets them.

use bevy::prelude::Resource;
use strum::{VariantArray, VariantNames};

use crate::files::text::choose;

/// One of the six plugins. Sessions store these by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Switch {
    FixedPoint,
    ReversibleRng,
    Fire,
    ShLighting,
    Streaming,
    Occlusion,
}

impl Switch {
    pub const ALL: [Self; 6] = *<Self as VariantArray>::VARIANTS.as_array().unwrap();
    const NAMES: &[&str] = <Self as VariantNames>::VARIANTS;

    pub fn parse(word: &str) -> Result<Self, String> {
        choose("plugin", word.trim(), Self::NAMES).map(|index| Self::ALL[index])
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The others change only the picture.
    pub fn changes_simulation(self) -> bool {
        matches!(self, Self::ReversibleRng | Self::Fire)
    }
}

/// A set of flags, with a bit for each [`Switch`] that is off. By default all are on.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Switches(pub u8);

impl Switches {
    pub fn without(disabled: &[Switch]) -> Self {
        Self(disabled.iter().fold(0, |bits, switch| bits | 1 << *switch as u8))
    }

    pub fn is_on(self, switch: Switch) -> bool {
        self.0 >> switch as u8 & 1 == 0
    }

    pub fn set(&mut self, switch: Switch, on: bool) {
        self.0 = self.0 & !(1 << switch as u8) | u8::from(!on) << switch as u8;
    }
}
