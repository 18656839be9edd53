//! The crews and machines that the player commands from the air, and the orders that they are given.

use bevy::math::DVec2;
use bevy::prelude::*;
use serde::Serialize;
use strum::{VariantArray, VariantNames};

use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::world::map::place_of;

/// Its name is its word in scripts. Sessions store this and [`Stage`] by number, so a new variant goes at the end.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, VariantArray, VariantNames,
)]
#[strum(serialize_all = "lowercase")]
pub enum Unit {
    #[default]
    Crew,
    Dozer,
    Firing,
    Helicopter,
    Tanker,
}

/// What is the same for every order to one kind of unit.
pub struct UnitSpec {
    pub name: &'static str,
    pub help: &'static str,
    /// The seconds of play from the order to the start of work.
    pub arrival_seconds: u16,
    pub width_metres: f64,
    pub max_metres: f64,
}

/// The ground that a US gallon covers at coverage level 4, which is four gallons to 100 square feet. The
/// Forest Service's drop guides ask for that level in timber.
const SQUARE_METRES_PER_GALLON: f64 = 9.29 / 4.0;

impl Unit {
    pub const ALL: [Self; 5] = *<Self as VariantArray>::VARIANTS.as_array().unwrap();
    pub const WORDS: &[&str] = <Self as VariantNames>::VARIANTS;

    pub fn spec(self) -> UnitSpec {
        let drop_metres =
            |gallons: f64, width: f64| (gallons * SQUARE_METRES_PER_GALLON / width).round();
        let (name, arrival_seconds, width_metres, max_metres, help) = match self {
            Self::Crew => (
                "Hand crew",
                15,
                3.0,
                600.0,
                "It digs a line 3 m wide on any ground, and is slow in brush and timber.",
            ),
            Self::Dozer => (
                "Bulldozer",
                20,
                5.0,
                1500.0,
                "It quickly clears a track 5 m wide, but stops at a steep slope.",
            ),
            Self::Firing => (
                "Firing crew",
                10,
                1.0,
                1500.0,
                "It walks the line and sets it alight. Give it a break to burn away from.",
            ),
            Self::Helicopter => (
                "Helicopter",
                8,
                16.0,
                drop_metres(700.0, 16.0),
                "It soaks a short strip and its roofs, and is the first to arrive.",
            ),
            Self::Tanker => (
                "Air tanker",
                15,
                20.0,
                drop_metres(3000.0, 20.0),
                "It soaks a long strip. That stops a low fire, but not one in the crowns.",
            ),
        };
        UnitSpec { name, help, arrival_seconds, width_metres, max_metres }
    }

    pub fn is_aircraft(self) -> bool {
        matches!(self, Self::Helicopter | Self::Tanker)
    }
}

/// An order from the air: a unit is to work along a straight line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Assignment {
    pub unit: Unit,
    pub from: Cell,
    pub to: Cell,
}

impl Assignment {
    /// So many fit in the input of one tick.
    pub const MAX_AT_ONCE: usize = 16;

    /// The direction of the line, and the metres of it that are worked. A load always covers its
    /// own length, and a line on the ground is cut off at the unit's limit.
    pub fn course(&self) -> (DVec2, f64) {
        let (way, most) = (place_of(self.to) - place_of(self.from), self.unit.spec().max_metres);
        (
            way.normalize_or(DVec2::X),
            if self.unit.is_aircraft() { most } else { way.length().min(most) },
        )
    }

    /// The place that is so many metres along the line.
    pub fn place_at(&self, metres: f64) -> DVec2 {
        place_of(self.from) + 0.5 + self.course().0 * metres
    }

    /// Where the work begins and ends.
    pub fn ends(&self) -> [DVec2; 2] {
        [0.0, self.course().1].map(|metres| self.place_at(metres))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, VariantArray)]
pub enum Stage {
    #[default]
    Coming,
    Working,
    Done,
    /// It met flames, and its line is unfinished.
    DrivenBack,
    TooSteep,
}

/// A unit that has been given an order. It stays in the frame after it has left, so that maps can show its line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Deployment {
    pub unit: Unit,
    pub stage: Stage,
    pub has_left: bool,
    pub seconds_to_arrival: u16,
    /// The ends of its line, in whole metres from the cell that it is over.
    pub start: Vec2,
    pub end: Vec2,
    pub metres_done: u16,
}

impl Deployment {
    /// Its order, given where it is.
    pub fn assignment(&self, position: WorldPosition) -> Assignment {
        let [from, to] = [self.start, self.end]
            .map(|by| Cell::containing(position).offset(by.x as i64, by.y as i64));
        Assignment { unit: self.unit, from, to }
    }
}

/// What the player can still call on.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Reserves {
    /// The orders that each of [`Unit::ALL`] will take.
    pub orders: [u8; Unit::ALL.len()],
    pub drop_ins: u8,
}
