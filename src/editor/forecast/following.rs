//! The [`Forecast`] resource, which keeps whichever forecast is wanted up to date with the level.

use std::sync::Arc;

use bevy::prelude::*;

use super::background::Background;
use super::comparison::{self, Comparison, Question};
use super::outlook::{self, Outlook};
use super::prediction::{self, Prediction};
use crate::editor::state::Editor;
use crate::play::Mode;

#[derive(Resource, Default)]
pub struct Forecast {
    pub is_wanted: bool,
    /// The odds that are wanted, if any are. Only a landscape has them.
    pub question: Option<Question>,
    prediction: Background<(), Prediction>,
    outlook: Background<(), Outlook>,
    comparison: Background<Question, Comparison>,
}

impl Forecast {
    /// The forecast so far on generated land.
    pub fn prediction(&self) -> Option<Arc<Prediction>> {
        self.prediction.latest()
    }

    /// The same on a landscape.
    pub fn outlook(&self) -> Option<Arc<Outlook>> {
        self.outlook.latest()
    }

    pub fn comparison(&self) -> Option<Arc<Comparison>> {
        self.comparison.latest()
    }
}

pub fn plugin(app: &mut App) {
    let stop = |mut forecast: ResMut<Forecast>| {
        forecast.prediction.abandon();
        forecast.outlook.abandon();
        forecast.comparison.abandon();
    };
    app.init_resource::<Forecast>()
        .add_systems(Update, follow_level.run_if(in_state(Mode::Editing)))
        .add_systems(OnExit(Mode::Editing), stop);
}

/// Starts each again when the level has changed, but not in the middle of a drag.
fn follow_level(editor: Res<Editor>, forecast: ResMut<Forecast>) {
    let Forecast { is_wanted, question, prediction, outlook, comparison } = forecast.into_inner();
    let level = editor.document.scenario();
    let is_landscape = level.world.ground.is_some();
    question.take_if(|_| !is_landscape);
    prediction.keep_if_for(level, is_wanted.then_some(()));
    outlook.keep_if_for(level, is_wanted.then_some(()));
    comparison.keep_if_for(level, *question);
    if editor.document.is_in_step() {
        return;
    }
    match (*is_wanted, is_landscape) {
        (true, true) => outlook.start(level, (), outlook::run),
        (true, false) => prediction.start(level, (), prediction::run),
        (false, _) => {}
    }
    if let Some(question) = *question {
        comparison.start(level, question, |level, tell| comparison::run(level, question, tell));
    }
}
