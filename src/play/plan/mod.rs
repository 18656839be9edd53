//! The orders that the player is drawing from the air, and the forecast of what they would do.
//!
//! Time stands still from when a unit is chosen until the plan is sent or dropped. Meanwhile a copy of the
//! simulation runs ahead in the background with those orders, and starts again whenever they change.

mod forecast;

use async_channel::Receiver;
use bevy::prelude::*;
use bevy::tasks::{AsyncComputeTaskPool, Task};

pub use self::forecast::Prospect;
use super::playing::PlayingSystems;
use super::states::SessionEnding;
use super::{Controls, Mode, Notices, Panel, Playing};
use crate::frame::{Assignment, Reserves, Unit};
use crate::sim::Command;

#[derive(Resource, Default)]
pub struct Plan {
    /// The unit whose line the pointer draws.
    pub unit: Option<Unit>,
    pub drafts: Vec<Assignment>,
    /// The forecast as far as it has come, in order of time.
    pub prospects: Vec<Prospect>,
    running: Option<Running>,
}

struct Running {
    /// What the forecast is for.
    tick: u64,
    drafts: Vec<Assignment>,
    results: Receiver<Prospect>,
    /// Dropping it stops the forecast.
    _task: Task<()>,
}

impl Plan {
    pub fn is_open(&self) -> bool {
        self.unit.is_some() || !self.drafts.is_empty()
    }

    pub fn is_forecasting(&self) -> bool {
        self.running.as_ref().is_some_and(|running| !running.results.is_closed())
    }

    /// How many more lines can be drawn for a unit.
    pub fn left(&self, reserves: &Reserves, unit: Unit) -> usize {
        let drawn = self.drafts.iter().filter(|draft| draft.unit == unit).count();
        usize::from(reserves.orders[unit as usize])
            .saturating_sub(drawn)
            .min(Assignment::MAX_AT_ONCE - self.drafts.len())
    }

    /// Adds a line, if its unit has an order left. With none left after that, the unit is put down.
    pub fn draw(&mut self, reserves: &Reserves, draft: Assignment) {
        if self.left(reserves, draft.unit) > 0 {
            self.drafts.push(draft);
        }
        self.unit = self.unit.filter(|unit| self.left(reserves, *unit) > 0);
    }

    /// Gives the orders with the next tick.
    pub fn send(&mut self, controls: &mut Controls) {
        std::mem::take(self)
            .drafts
            .into_iter()
            .for_each(|draft| controls.queue(Command::Assign(draft)));
    }
}

pub(super) fn plugin(app: &mut App) {
    let forget = |_: On<SessionEnding>, mut plan: ResMut<Plan>| *plan = default();
    app.init_resource::<Plan>()
        .add_observer(forget)
        .add_systems(OnExit(Panel::Air), put_aside)
        .add_systems(FixedUpdate, follow.before(PlayingSystems).run_if(in_state(Mode::Playing)));
}

fn put_aside(mut plan: ResMut<Plan>, mut notices: ResMut<Notices>) {
    plan.unit = None;
    if plan.is_open() {
        notices.info("The orders that you drew were not sent. Go up again to send them.");
    }
}

/// Holds time while the plan is open, and keeps its forecast up to date.
fn follow(panel: Res<State<Panel>>, mut playing: ResMut<Playing>, plan: ResMut<Plan>) {
    playing.is_held = *panel == Panel::Air && plan.is_open() && playing.script.is_none();
    let is_wanted = playing.is_held && playing.rewind.is_none() && playing.live.ticks_behind() == 0;
    let (Plan { drafts, prospects, running, .. }, tick) =
        (plan.into_inner(), playing.live.recording.length());
    if running
        .take_if(|running| !is_wanted || running.tick != tick || running.drafts != *drafts)
        .is_some()
    {
        prospects.clear();
    }
    if is_wanted {
        let running = running.get_or_insert_with(|| {
            let (sender, results) = async_channel::unbounded();
            let work = forecast::run(playing.live.fork(), drafts.clone(), move |prospect| {
                _ = sender.try_send(prospect)
            });
            Running {
                tick,
                drafts: drafts.clone(),
                results,
                _task: AsyncComputeTaskPool::get().spawn(work),
            }
        });
        prospects.extend(std::iter::from_fn(|| running.results.try_recv().ok()));
    }
}
