//! The scenario's keys for the fire: where and when it starts, how fast it runs, and how materials burn.

use std::collections::BTreeMap;

use bevy::math::DVec2;
use bevy::prelude::Resource;
use serde::{Deserialize, Serialize};

use crate::files::toml_file::Within;
use crate::fire::{Cell, Materials};
use crate::frame::FuelMap;
use crate::sim::MAX_FIRE_SPEED;
use crate::sim::level::{Latitude, Longitude, Seconds};
use crate::world::map::cell_at;
use crate::world::{ChunkStore, LevelError, MaterialName, Metres};

const MAX_FIRE_METRES: f64 = 1000.0;

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct WildfireSettings {
    /// On a landscape, how many times faster than life the fire runs.
    pub fire_speed: Within<1, { MAX_FIRE_SPEED as i64 }>,
    pub fire: Vec<Outbreak>,
    pub materials: BTreeMap<MaterialName, MaterialChanges>,
}

impl Default for WildfireSettings {
    fn default() -> Self {
        Self { fire_speed: Within(1.0), fire: Vec::new(), materials: BTreeMap::new() }
    }
}

impl WildfireSettings {
    /// What is wrong with these keys, if anything.
    pub fn flaw(&self) -> Option<LevelError> {
        let is_long =
            |fire: &Outbreak| fire.span().0.abs().max(fire.span().1.abs()) > MAX_FIRE_METRES;
        let too_long = self.fire.iter().position(is_long).map(|index| {
            let cause = format!("fire {} is over the limit of {MAX_FIRE_METRES} m long", index + 1);
            LevelError::new(&[], cause).within("fire", index)
        });
        let is_inert = self.materials.keys().any(|name| !MaterialName::BURNING.contains(name));
        let inert = is_inert.then(|| {
            LevelError::new(&["materials"], "`bare` and `none` do not burn, and cannot be changed")
        });
        too_long.or(inert)
    }

    pub fn waits_for_containment(&self) -> bool {
        self.fire.iter().any(|fire| fire.after_contained.is_some())
    }

    /// The fuel round the level's houses and fires.
    pub fn fuel_map(&self, store: &ChunkStore) -> FuelMap {
        let ends: Vec<Cell> = self.fire.iter().flat_map(Outbreak::ends).map(cell_at).collect();
        FuelMap::new(store, &self.materials(), &ends)
    }

    pub fn materials(&self) -> Materials {
        let mut materials = Materials::default();
        for (id, changes) in
            self.materials.iter().filter_map(|(name, changes)| Some((name.id()?, changes)))
        {
            let material = &mut materials[id];
            for (field, change) in [
                (&mut material.heat_capacity_percent, changes.heat_capacity.map(|n| n.0)),
                (&mut material.flashpoint_kelvin, changes.flashpoint.map(|n| n.0)),
                (&mut material.fuel, changes.fuel.map(|n| n.0)),
                (&mut material.burn_rate, changes.burn_rate.map(|n| n.0)),
                (&mut material.moisture, changes.moisture.map(|n| n.0)),
                (&mut material.embers, changes.embers.map(|n| n.0)),
            ] {
                *field = change.map_or(*field, |value| value as u16);
            }
        }
        materials
    }
}

/// A fire that the scenario lights: a point, or a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "OutbreakKeys")]
pub struct Outbreak {
    pub at: Seconds,
    pub x: Metres,
    pub z: Metres,
    pub to_x: Option<Metres>,
    pub to_z: Option<Metres>,
    /// The seed moves it along x by up to this many metres.
    pub scatter: Within<0, 1000>,
    /// It starts before `at` if the earlier fires have been contained for this many seconds.
    pub after_contained: Option<Within<1, 600>>,
    /// Each end, where the file gives it in degrees. These become metres once the landscape is open.
    #[serde(skip)]
    pub degrees: [(Option<Longitude>, Option<Latitude>); 2],
}

/// An [`Outbreak`] as it may be written.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct OutbreakKeys {
    at: Seconds,
    x: Option<Metres>,
    z: Option<Metres>,
    to_x: Option<Metres>,
    to_z: Option<Metres>,
    lon: Option<Longitude>,
    lat: Option<Latitude>,
    to_lon: Option<Longitude>,
    to_lat: Option<Latitude>,
    scatter: Within<0, 1000>,
    after_contained: Option<Within<1, 600>>,
}

impl TryFrom<OutbreakKeys> for Outbreak {
    type Error = &'static str;

    fn try_from(keys: OutbreakKeys) -> Result<Self, Self::Error> {
        let OutbreakKeys {
            at, to_x, to_z, lon, lat, to_lon, to_lat, scatter, after_contained, ..
        } = keys;
        let (x, z) = match (keys.x, keys.z, lon, lat) {
            (Some(x), Some(z), None, None) => (x, z),
            (None, None, Some(_), Some(_)) => Default::default(),
            _ => return Err("a fire needs either `x` and `z`, or `lon` and `lat`"),
        };
        if to_x.or(to_z).is_some() && to_lon.is_some() {
            return Err("a fire's other end is either `to_x` and `to_z`, or `to_lon` and `to_lat`");
        }
        Ok(Self {
            at,
            x,
            z,
            to_x,
            to_z,
            scatter,
            after_contained,
            degrees: [(lon, lat), (to_lon, to_lat)],
        })
    }
}

impl Outbreak {
    pub fn ends(&self) -> [DVec2; 2] {
        let from = DVec2::new(self.x.0, self.z.0);
        [from, from + DVec2::from(self.span())]
    }

    /// A longer fire is a front.
    pub fn is_spot(&self) -> bool {
        const SPOT_METRES: f64 = 10.0;
        DVec2::from(self.span()).length() < SPOT_METRES
    }

    /// Whether a briefing and a forecast know of it. A spot fire that starts later stands for an ember.
    pub fn is_foreseen(&self) -> bool {
        const SOON_SECONDS: f64 = 10.0;
        self.at.0 <= SOON_SECONDS || !self.is_spot()
    }

    pub fn span(self) -> (f64, f64) {
        (self.to_x.unwrap_or(self.x).0 - self.x.0, self.to_z.unwrap_or(self.z).0 - self.z.0)
    }

    pub fn cells(self) -> impl Iterator<Item = Cell> {
        let (x, z) = self.span();
        let steps = x.abs().max(z.abs()).ceil();
        let at = move |share: f64| {
            Cell::new((self.x.0 + x * share).floor() as i64, (self.z.0 + z * share).floor() as i64)
        };
        (0..=steps as u32).map(move |step| at(f64::from(step) / steps.max(1.0)))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MaterialChanges {
    pub heat_capacity: Option<Within<100, 1000>>,
    pub flashpoint: Option<Within<0, 1023>>,
    pub fuel: Option<Within<0, 65_535>>,
    pub burn_rate: Option<Within<0, 2047>>,
    pub moisture: Option<Within<0, 65_535>>,
    pub embers: Option<Within<0, 7800>>,
}
