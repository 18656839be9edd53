//! The list of a mission's objectives, and how an objective joins it.

use bevy::prelude::*;
use serde::Serialize;

use crate::frame::{MissionStatus, Objective, Outcome};
use crate::sim::{InitState, NextFrame, PublishApp, StatePart, TickSystems};

#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct MissionState {
    pub status: MissionStatus,
    /// In the order in which they were added. Each has been checked by the end of tick zero.
    objectives: Vec<Option<Objective>>,
}

impl MissionState {
    pub fn objectives(&self) -> impl Iterator<Item = Objective> {
        self.objectives.iter().flatten().copied()
    }
}

pub(super) trait ObjectiveApp {
    /// `check` says how the objective stands. It runs in every tick until the mission is decided.
    fn add_objective<M>(&mut self, check: impl IntoSystem<(), Objective, M> + Copy) -> &mut Self;
}

impl ObjectiveApp for App {
    fn add_objective<M>(&mut self, check: impl IntoSystem<(), Objective, M> + Copy) -> &mut Self {
        let objectives = &mut self.world_mut().resource_mut::<MissionState>().objectives;
        let place = objectives.len();
        objectives.push(None);
        let store = move |In(objective), mut mission: ResMut<MissionState>| {
            if mission.status.outcome == Outcome::Playing {
                mission.objectives[place] = Some(objective);
            }
        };
        let set = TickSystems::Objectives;
        self.add_systems(Startup, check.pipe(store).in_set(set).ambiguous_with(set))
            .add_systems(FixedUpdate, check.pipe(store).in_set(set).ambiguous_with(set))
    }
}

pub(super) fn plugin(app: &mut App) {
    app.init_rewound_resource::<MissionState>(StatePart::Mission).publish(publish);
}

fn publish(mut frame: ResMut<NextFrame>, mission: Res<MissionState>) {
    frame.mission = mission.status;
    frame.objectives.extend(mission.objectives());
}
