//! Finds what in a level cannot work, such as a villager who is shut in or a fire with nothing to
//! burn. The checks run in the background after each edit, since one of them needs pathfinding.

use std::sync::Arc;

use bevy::math::DVec2;
use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};

use super::camera::metres_of;
use super::document::Document;
use super::state::Editor;
use crate::files::printable;
use crate::files::text::quote;
use crate::play::Mode;
use crate::sim::Scenario;
use crate::world::{ChunkKey, ChunkStore, Cover, ThingKind, map};

#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    pub text: String,
    /// Where in the level the problem is, if it has a place.
    pub at: Option<DVec2>,
}

#[derive(Resource, Default)]
pub struct Warnings {
    pub all: Vec<Warning>,
    checked: Option<Arc<Scenario>>,
    task: Option<Task<Vec<Warning>>>,
}

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Warnings>()
        .add_systems(Update, follow_level.run_if(in_state(Mode::Editing)));
}

fn follow_level(editor: Res<Editor>, mut warnings: ResMut<Warnings>) {
    if let Some(all) = warnings.task.as_mut().and_then(check_ready) {
        (warnings.all, warnings.task) = (all, None);
    }
    let scenario = editor.document.scenario();
    let is_checked = warnings.checked.as_ref().is_some_and(|known| Arc::ptr_eq(known, scenario));
    if !is_checked && warnings.task.is_none() && !editor.document.is_in_step() {
        let check = checker(&editor.document);
        warnings.task = Some(AsyncComputeTaskPool::get().spawn(async move { check() }));
        warnings.checked = Some(Arc::clone(scenario));
    }
}

fn warning(text: &str, at: Option<DVec2>) -> Warning {
    Warning { text: printable(text), at }
}

/// Returns a function that runs every check, on any thread.
fn checker(document: &Document) -> impl FnOnce() -> Vec<Warning> + Send + use<> {
    let missing = document.missing_models().iter().map(|(name, id, cause)| {
        let text = format!("The model {} cannot be used: {cause}", quote(name));
        warning(&text, document.items()[id].points().pop())
    });
    let mut all: Vec<Warning> =
        missing.chain(document.flaw().map(|flaw| warning(&flaw.cause, None))).collect();
    let (scenario, store) = (Arc::clone(document.scenario()), Arc::clone(document.store()));
    move || {
        all.extend(misplaced(&scenario, &store));
        all.extend(lacking(&scenario, &store));
        all
    }
}

fn misplaced(scenario: &Scenario, store: &ChunkStore) -> Vec<Warning> {
    let mut all = Vec::new();
    let mut warn = |text: &str, at| all.push(warning(text, at));
    let start = scenario.player.start.cell();
    let (key, index) = ChunkKey::locate(start);
    if store.chunk(key).is_blocked(index) {
        warn("The start is inside something solid", Some(map::place_of(start)));
    }
    for villager in scenario.stranded_villagers(store) {
        let at = Some(metres_of(villager.position()));
        warn("A villager is shut in", at);
    }
    let materials = scenario.wildfire.materials();
    let has_fuel =
        |(key, index): (_, usize)| materials[store.chunk(key).materials()[index]].fuel > 0;
    for fire in &scenario.wildfire.fire {
        let at = fire.cells().next().map(map::place_of);
        if fire.scatter.0 == 0.0 && !fire.cells().map(ChunkKey::locate).any(has_fuel) {
            warn("A fire starts where nothing burns", at);
        }
        if scenario.objectives.time_limit_seconds().is_some_and(|limit| fire.at.0 >= limit) {
            warn("A fire starts after the rain has come", at);
        }
    }
    all
}

/// What a mission needs and does not have yet. A level with no goal is a sandbox, and needs
/// nothing.
fn lacking(scenario: &Scenario, store: &ChunkStore) -> impl Iterator<Item = Warning> {
    let (blueprint, Scenario { people, wildfire, world, .. }) = (store.blueprint(), scenario);
    let has_houses = blueprint.houses().next().is_some();
    let has_water = !world.water.is_empty()
        || world.paint.iter().any(|stroke| stroke.cover == Some(Cover::Water))
        || blueprint.placed.iter().any(|placed| placed.thing.traits.gives_water);
    let has_people =
        people.villagers.0 >= 1.0 || blueprint.all(ThingKind::Villager).next().is_some();
    let is_unsafe = has_people && blueprint.refuges().is_empty();
    let needs = [
        (!has_houses, "No houses to defend yet. Add some with Place or Village."),
        (wildfire.fire.is_empty(), "No fire yet. Draw one with Fire, upwind of the houses."),
        (!has_water, "You have put in no water to refill at. Place a well, or draw Water."),
        (is_unsafe, "No safe ground, so villagers will run to the start. Add some with Place."),
    ];
    let has_goal = scenario.objectives.goal.is_some();
    let unmet = needs.into_iter().filter(move |(lacks, _)| *lacks && has_goal);
    unmet.map(|(_, text)| warning(text, None))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::Catalogue;

    fn warnings(places: &[&str]) -> Vec<String> {
        let head = "home_village = false\ngoal = { rain_at = 60 }\nfire = [{ x = 0, z = -30 }]";
        let whole = "{ kind = 'house', x = 30, z = 0 }, { kind = 'well', x = 20, z = 9 }, { kind = 'safe-ground', x = 9, z = 20 }";
        let text = format!("{head}\nplace = [{whole}, {}]", places.join(", "));
        let document =
            Document::open("a".as_ref(), &text, Arc::clone(Catalogue::bundled())).unwrap();
        checker(&document)().into_iter().map(|warning| warning.text).collect()
    }

    #[test]
    fn each_thing_that_cannot_work_is_named() {
        assert_eq!(warnings(&["{ kind = 'villager', x = 60, z = 60 }"]), [""; 0]);
        assert_eq!(
            warnings(&["{ kind = 'wall', x = 0, z = 0, facing = 45 }"]),
            ["The start is inside something solid"]
        );
        assert_eq!(
            warnings(&["{ kind = 'safe-ground', x = 0, z = -30 }"]),
            ["A fire starts where nothing burns"]
        );
        assert!(
            warnings(&["{ model = 'barn.glb', x = 50, z = 9 }"])[0]
                .starts_with("The model `barn.glb` cannot be used")
        );

        let pen = [(62.8, 62.8, 135), (57.2, 62.8, 45), (57.2, 57.2, 135), (62.8, 57.2, 45)].map(
            |(x, z, facing)| {
                format!("{{ kind = 'fence', x = {x}, z = {z}, facing = {facing}, scale = 2 }}")
            },
        );
        let mut places = vec!["{ kind = 'villager', x = 60, z = 60 }"];
        places.extend(pen.iter().map(String::as_str));
        assert_eq!(warnings(&places), ["A villager is shut in"]);
        assert_eq!(warnings(&places[..4]), [""; 0]);
    }
}
