//! Keeping the medals and the best run of each mission.

mod file;

use bevy::prelude::*;

use self::file::Best;
pub use self::file::{Progress, Run, Slot};
use super::playing::PlayingSystems;
use super::{Mode, Notices, Playing, remove_with_session};
use crate::frame::{Medal, Outcome};
use crate::session::{MarkKind, Unranked, bundled};
use crate::sim::RULES_VERSION;

/// How a session that has ended was judged. A rewind past its end takes this away.
#[derive(Resource, Clone, Debug, PartialEq)]
pub struct Judgement {
    /// When it ended.
    pub tick: u64,
    /// Why it earns nothing, if it does not.
    pub void: Option<String>,
    pub medals: Vec<Medal>,
    /// The best on this seed before it, and whether it has taken that one's place.
    pub earlier_best: Option<u64>,
    pub is_best: bool,
    /// The best on this seed under earlier rules, which no run replaces.
    pub best_under_earlier_rules: Option<u64>,
}

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Progress>()
        .add_plugins(remove_with_session::<Judgement>)
        .add_systems(FixedUpdate, judge.after(PlayingSystems).run_if(in_state(Mode::Playing)));
}

fn judge(
    mut commands: Commands,
    mut playing: ResMut<Playing>,
    known: Option<Res<Judgement>>,
    mut progress: ResMut<Progress>,
    mut notices: ResMut<Notices>,
) {
    let status = playing.live.frame().status;
    match (status.mission.outcome, known.is_some()) {
        (Outcome::Playing, true) => return commands.remove_resource::<Judgement>(),
        (Outcome::Playing, false) | (_, true) => return,
        _ => {}
    }
    let recording = &playing.live.recording;
    let (name, seed) = (recording.header.name.clone(), recording.header.seed);
    let void = (recording.unranked().as_ref().map(Unranked::to_string)).or((!playing.is_own_work)
        .then(|| "the editor began it, or a script or a replay played part of it".to_owned()));
    let medals = if void.is_none() { status.mission.medals.to_vec() } else { Vec::new() };
    let earlier_best = progress.of(&name).on_seed(seed).map(|(_, score)| score);
    let [_, under_earlier_rules] = progress.of(&name).bests(|run| run.seed == seed);
    let mut is_best = false;
    if !medals.is_empty() {
        let slot = match bundled::outline(&name) {
            Some(mission) if mission.seed == seed => Some(Slot::Usual),
            _ => bundled::is_seed_of_a_day(seed).then_some(Slot::Day),
        };
        let run = Best { seed, score: status.mission.score as u64 };
        let saved;
        (is_best, saved) = progress.add(&name, &medals, (run, slot));
        saved.unwrap_or_else(|error| notices.warn(error));
        let best = slot.filter(|_| is_best).map(|slot| Run::new(run, slot, RULES_VERSION));
        if let Some(path) = best.and_then(|best| progress.session(&name, best)) {
            playing.live.recording.save(&path).unwrap_or_else(|error| notices.warn(error));
        }
    }
    let mut marks = playing.live.recording.track.marks().iter();
    let end = marks.rfind(|mark| matches!(mark.kind, MarkKind::Won | MarkKind::Lost));
    commands.insert_resource(Judgement {
        tick: end.map_or(0, |mark| mark.tick),
        void,
        medals,
        earlier_best,
        is_best,
        best_under_earlier_rules: under_earlier_rules.map(|run| run.score),
    });
}
