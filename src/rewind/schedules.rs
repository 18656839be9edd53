//! The schedules that make up one tick.

use bevy::ecs::schedule::{ScheduleLabel, SingleThreadedExecutor};
use bevy::prelude::*;
use bevy::transform::systems::{
    mark_dirty_trees, propagate_parent_transforms, sync_simple_transforms,
};

use super::state::{RewindApp, RewindId, Rewindable};

/// The schedule of one tick. Every system that changes registered state belongs here.
///
/// It runs once in each `FixedUpdate`, and as often as it takes during a move. `Res<Time>` is the tick's own
/// clock there. Its systems run on one thread, so those with no order between them do not race.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
#[doc(alias("GgrsSchedule", "tick"))]
pub struct RewindUpdate;

/// Before the host's systems.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub struct BeginTick;

/// After them, if there is any physics.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub struct StepPhysics;

/// Brings up to date what follows from the state, such as each `GlobalTransform`. Bevy does that once a frame,
/// and a tick must not depend on where frames fall. Running it again changes nothing.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Settle;

/// The sets of [`Settle`], in their order.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub enum SettleSystems {
    Positions,
    Transforms,
    Physics,
}

pub fn plugin(app: &mut App) {
    use SettleSystems::*;
    for label in [BeginTick.intern(), RewindUpdate.intern(), Settle.intern()] {
        app.edit_schedule(label, |schedule| {
            _ = schedule.set_executor(SingleThreadedExecutor::new())
        });
    }
    let propagate =
        (mark_gaps, mark_dirty_trees, propagate_parent_transforms, sync_simple_transforms);
    app.init_resource::<StaticTransformOptimizations>()
        .rewind_ignore::<GlobalTransform>()
        .rewind_ignore::<TransformTreeChanged>()
        .configure_sets(Settle, (Positions, Transforms, Physics).chain())
        .add_systems(Settle, propagate.chain().in_set(Transforms));
}

pub fn run_schedules(world: &mut World) {
    world.run_schedule(BeginTick);
    world.run_schedule(RewindUpdate);
    world.run_schedule(Settle);
    if world.try_run_schedule(StepPhysics).is_ok() {
        world.run_schedule(Settle);
    }
}

/// Marks the plain entities between two rewindable ones of a hierarchy, or the lower could not come back.
fn mark_gaps(
    mut commands: Commands,
    children: Query<(&RewindId, &ChildOf)>,
    parents: Query<&ChildOf>,
    marked: Query<(), With<RewindId>>,
) {
    let mut gaps = Vec::new();
    for (id, ChildOf(parent)) in children.iter().filter(|(_, child)| !marked.contains(child.0)) {
        let line = || std::iter::once(*parent).chain(parents.iter_ancestors(*parent));
        let length = line().position(|ancestor| marked.contains(ancestor));
        gaps.extend(line().take(length.unwrap_or(0)).map(|gap| (*id, gap)));
    }
    gaps.sort_by_key(|(id, _)| *id);
    gaps.into_iter().for_each(|(_, gap)| _ = commands.entity(gap).insert_if_new(Rewindable));
}
