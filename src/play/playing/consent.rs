//! Asks the player before a command of theirs makes a mission's run unranked.

use crate::frame::Outcome;
use crate::play::Controls;
use crate::session::{LiveSession, Unranked};
use crate::sim::{Command, TickInput};

pub struct Question {
    /// What the commands would do to the run.
    pub cause: Unranked,
    /// The interface sets this: whether to go ahead.
    pub answer: Option<bool>,
    commands: Vec<Command>,
}

/// Holds back any such commands behind a question, and hands them on once it is answered. Returns
/// whether the next tick can go ahead.
pub(super) fn settle(
    question: &mut Option<Question>,
    controls: &mut Controls,
    live: &LiveSession,
    is_own_work: bool,
) -> bool {
    let cause_of = |command: &Command| {
        Unranked::by_input(&TickInput { commands: vec![*command], ..TickInput::default() })
    };
    let asked: Vec<Command> =
        controls.queued.commands.extract_if(.., |it| cause_of(it).is_some()).collect();
    if let Some(Question { answer, commands, .. }) = question {
        let Some(goes_ahead) = *answer else { return false };
        commands.iter().filter(|_| goes_ahead).for_each(|command| controls.queue(*command));
        *question = None;
        return true;
    }
    let has_medals_to_lose = || {
        is_own_work
            && live.simulation().scenario().objectives.mission.is_some()
            && live.status().mission.outcome == Outcome::Playing
            && live.recording.unranked().is_none()
    };
    match asked.first().and_then(cause_of).filter(|_| has_medals_to_lose()) {
        Some(cause) => *question = Some(Question { cause, answer: None, commands: asked }),
        None => asked.into_iter().for_each(|command| controls.queue(command)),
    }
    question.is_none()
}
