//! The arc of a jet of water. The simulation finds what it hits, and the view draws drops along it.

use bevy::prelude::*;

/// The wind carries the water this many seconds' worth, for each square metre of the jet's length.
const DRIFT: f32 = 0.0012;

/// Both its ends are counted from one place, such as its holder's feet.
#[derive(Clone, Copy, Debug)]
pub struct WaterJet {
    from: Vec3,
    /// Where it would land in a calm.
    aim: Vec3,
    /// How far the wind moves that place.
    drift: Vec3,
}

impl WaterJet {
    fn drift(metres: Vec3, wind: Vec2) -> Vec3 {
        wind.extend(0.0).xzy() * DRIFT * metres.length_squared()
    }

    /// The one that would end at `aim` in a calm.
    pub fn aimed(from: Vec3, aim: Vec3, wind: Vec2) -> Self {
        Self { from, aim, drift: Self::drift(aim - from, wind) }
    }

    /// The one that ends at `to` in this wind.
    pub fn landing(from: Vec3, to: Vec3, wind: Vec2) -> Self {
        let drift = Self::drift(to - from, wind);
        Self { from, aim: to - drift, drift }
    }

    /// Where it would land in a calm.
    pub fn aim(&self) -> Vec3 {
        self.aim
    }

    /// `along` runs from 0 at the nozzle to 1 where it lands.
    pub fn point(&self, along: f32) -> Vec3 {
        let arch = Vec3::Y * along * (1.0 - along) * 0.3 * self.from.distance(self.aim);
        self.from.lerp(self.aim, along) + arch + self.drift * along * along
    }
}
