//! Defines the materials that the cellular automaton burns, such as grass, thatch and oil, and the
//! figures that say how each one burns.

use std::ops::{Index, IndexMut};

/// There are sixteen materials, because a vector register can look up that many in one instruction.
pub(super) const SLOTS: usize = 16;

/// One of the sixteen slots in [`Materials`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct MaterialId(pub(super) u8);

impl MaterialId {
    /// Soil, rock, road or water: nothing to burn.
    pub const BARE: Self = Self(0);
    /// Catches at once and is gone in seconds.
    pub const GRASS: Self = Self(1);
    /// Slower and hotter than grass.
    pub const SCRUB: Self = Self(2);
    /// Slow to catch, long to burn, and throws embers.
    pub const FOREST: Self = Self(3);
    /// Catches from an ember, and throws many.
    pub const THATCH: Self = Self(4);
    /// Hard to light and hard to put out.
    pub const TIMBER: Self = Self(5);
    /// Flashes over.
    pub const OIL: Self = Self(6);

    /// Wild fuel that has not caught. This slot and the three after it are used only by a field
    /// [`with_fuel_models`](super::FireField::with_fuel_models), which fills them itself.
    pub const WILD: Self = Self(12);
    /// Wild fuel that caught with flames under 1.2 m.
    pub const LOW_FLAMES: Self = Self(13);
    /// Wild fuel that caught with flames of up to 2.4 m.
    pub const HIGH_FLAMES: Self = Self(14);
    /// Wild fuel that caught with longer flames, which water does not put out.
    pub const FIERCE_FLAMES: Self = Self(15);

    /// Whether it is wild fuel, burnt or not.
    pub(super) fn is_wild(self) -> bool {
        self.0 >= Self::WILD.0
    }

    /// Whether it is wild fuel that has caught.
    pub(super) fn is_flames(self) -> bool {
        self.0 > Self::WILD.0
    }

    /// The slot at `index`, if under 16. Slots from 7 up are bare until you fill them.
    pub const fn new(index: u8) -> Option<Self> {
        if (index as usize) < SLOTS { Some(Self(index)) } else { None }
    }
}

/// How something burns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias("flammability", "combustible"))]
pub struct FireMaterial {
    /// Heat capacity, in percent of dry grass's. Less than 100 counts as 100.
    pub heat_capacity_percent: u16,
    /// It burns above this many kelvin over the air's temperature.
    pub flashpoint_kelvin: u16,
    /// The fuel in an unburnt cell.
    pub fuel: u16,
    /// The fuel used in one step at full blaze, up to 2,047.
    pub burn_rate: u16,
    /// The water in an untouched cell.
    pub moisture: u16,
    /// Embers that a burning cell throws in a million steps at 5 m/s, up to 7,800. Under 1.6 m/s
    /// there are none.
    pub embers: u16,
}

/// The table of materials that a field burns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Materials(pub(super) [FireMaterial; SLOTS]);

impl FireMaterial {
    /// From its figures, in the order of its fields.
    pub(super) fn from_row(row: [u16; 6]) -> Self {
        let [heat_capacity_percent, flashpoint_kelvin, fuel, burn_rate, moisture, embers] = row;
        Self { heat_capacity_percent, flashpoint_kelvin, fuel, burn_rate, moisture, embers }
    }

    /// Its figures, in the order of its fields.
    pub(super) fn to_row(self) -> [u16; 6] {
        let Self { heat_capacity_percent, flashpoint_kelvin, fuel, burn_rate, .. } = self;
        [heat_capacity_percent, flashpoint_kelvin, fuel, burn_rate, self.moisture, self.embers]
    }
}

impl Default for Materials {
    fn default() -> Self {
        let material = FireMaterial::from_row;
        let mut table = Self([material([100, 1023, 0, 0, 0, 0]); SLOTS]);
        table[MaterialId::GRASS] = material([100, 130, 1300, 22, 300, 8]);
        table[MaterialId::SCRUB] = material([130, 150, 2600, 26, 900, 60]);
        table[MaterialId::FOREST] = material([170, 160, 5200, 30, 1600, 120]);
        table[MaterialId::THATCH] = material([120, 140, 9000, 40, 600, 300]);
        table[MaterialId::TIMBER] = material([220, 200, 14000, 46, 1500, 120]);
        table[MaterialId::OIL] = material([100, 40, 5000, 70, 0, 0]);
        table
    }
}

impl Index<MaterialId> for Materials {
    type Output = FireMaterial;

    fn index(&self, id: MaterialId) -> &FireMaterial {
        &self.0[usize::from(id.0)]
    }
}

impl IndexMut<MaterialId> for Materials {
    fn index_mut(&mut self, id: MaterialId) -> &mut FireMaterial {
        &mut self.0[usize::from(id.0)]
    }
}
