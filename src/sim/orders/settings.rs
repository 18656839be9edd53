//! The scenario's `[units]` table.

use bevy::prelude::Resource;
use serde::{Deserialize, Serialize};

use crate::files::toml_file::Within;
use crate::frame::{Reserves, Unit};

type Count = Within<0, 20>;

#[derive(Resource, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct OrderSettings {
    pub units: Fleet,
}

/// How many orders each kind of unit takes, and how often the player may drop in and stay ranked.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Fleet {
    pub crew: Count,
    pub dozer: Count,
    pub firing: Count,
    pub helicopter: Count,
    pub tanker: Count,
    pub drop_in: Count,
}

impl Default for Fleet {
    fn default() -> Self {
        let [crew, dozer, firing, helicopter, tanker, drop_in] =
            [2.0, 1.0, 1.0, 2.0, 1.0, 2.0].map(Within);
        Self { crew, dozer, firing, helicopter, tanker, drop_in }
    }
}

impl Fleet {
    pub fn count_mut(&mut self, unit: Unit) -> &mut Count {
        match unit {
            Unit::Crew => &mut self.crew,
            Unit::Dozer => &mut self.dozer,
            Unit::Firing => &mut self.firing,
            Unit::Helicopter => &mut self.helicopter,
            Unit::Tanker => &mut self.tanker,
        }
    }

    pub fn reserves(mut self) -> Reserves {
        Reserves {
            orders: Unit::ALL.map(|unit| self.count_mut(unit).0 as u8),
            drop_ins: self.drop_in.0 as u8,
        }
    }
}
