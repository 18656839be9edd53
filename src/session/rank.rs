//! Decides whether a run is ranked: only scores earned under the standard rules can be compared.

use std::fmt;

use super::{Header, Recording, bundled};
use crate::frame::{Medal, Switch, Switches};
use crate::sim::{Command, RULES_VERSION, Scenario, TickInput};

/// Why a run is not ranked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unranked {
    OtherRules,
    Diverged,
    OwnScenario,
    Switch,
    Travel,
    Weather,
    Haste,
}

impl fmt::Display for Unranked {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::OtherRules => "it was played under other rules",
            Self::Diverged => "its inputs do not give what it shows",
            Self::OwnScenario => "a new or changed level gives medals only once it is packed",
            Self::Switch => "the fire or the reversible generator was switched off",
            Self::Travel => "there was travel",
            Self::Weather => "the weather or the hour was set by hand",
            Self::Haste => "the fire was hurried",
        })
    }
}

impl Unranked {
    pub(super) fn by_switches(switches: Switches) -> Option<Self> {
        let is_off = |switch: Switch| switch.changes_simulation() && !switches.is_on(switch);
        Switch::ALL.into_iter().any(is_off).then_some(Self::Switch)
    }

    /// Unless it was read from a pack, the scenario is compared with the one built into the game, which no stand-in replaces.
    pub(super) fn by_header(header: &Header) -> Option<Self> {
        if header.rules_version != RULES_VERSION {
            return Some(Self::OtherRules);
        }
        let is_played =
            |own: Scenario| header.start().is_ok_and(|start| start.scenario.rules() == own.rules());
        let is_edited =
            header.opened_from.is_none() && !bundled::outline(&header.name).is_some_and(is_played);
        is_edited.then_some(Self::OwnScenario).or(Self::by_switches(Switches(header.disabled)))
    }

    pub fn by_input(input: &TickInput) -> Option<Self> {
        let by_command = |command: &Command| match command {
            Command::Travel(_) => Some(Self::Travel),
            Command::Wind { .. } | Command::DrynessPercent(_) | Command::MinuteOfDay(_) => {
                Some(Self::Weather)
            }
            Command::FireSpeed(1..) => Some(Self::Haste),
            Command::FireSpeed(0) | Command::Switch(..) => None,
            Command::Tool(_) | Command::Interact | Command::Order(_) => None,
            Command::Assign(_) | Command::DropIn(_) => None,
        };
        (input.commands.iter().find_map(by_command))
            .or(Self::by_switches(input.switches(Switches::default())))
            .or(input.sequential_draw.map(|_| Self::Switch))
    }
}

impl Recording {
    /// What was rewound has left no trace, and does not count.
    pub fn unranked(&self) -> Option<Unranked> {
        let by_inputs = || self.ticks.iter().find_map(|(input, _)| Unranked::by_input(input));
        Unranked::by_header(&self.header).or_else(by_inputs)
    }
}

/// Of those whose terms were met, the ones that are given.
pub fn awarded(met: Vec<Medal>, unranked: Option<Unranked>) -> Vec<Medal> {
    if unranked.is_none() { met } else { Vec::new() }
}
