//! The entities of each chunk that has been streamed in.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::*;

use super::meshes::{Built, Model};
use super::paint::{Ground, Loose, Paint, Standing, Unburnt, paint};
use super::wardrobe::{Levels, Wears};
use super::{Effect, Graphics, Shown, occluders, visible_if};
use crate::lighting::ShLit;
use crate::position::WorldPosition;
use crate::world::{
    CHUNK_METRES, Chunk, ChunkKey, SIGHT_CHUNKS, Thing, ThingKind, chunk_at, corner,
};

/// A chunk is drawn when any of it is this near.
const SIGHT_METRES: f32 = (SIGHT_CHUNKS as f32 - 0.6) * CHUNK_METRES;

struct Building {
    thing: Thing,
    entity: Entity,
    trim: Vec<Entity>,
}

pub(super) struct Plot {
    pub chunk: Arc<Chunk>,
    /// The ground and the plants.
    pub entities: [Entity; 2],
    levels: [Levels; 2],
    buildings: Vec<Building>,
    /// How far the coarse grid of the occluder may rise above the ground as it is drawn.
    pub bulge: f32,
    pub is_in_sight: bool,
}

/// It is marked as changed when a plot arrives, leaves, or passes in or out of sight.
#[derive(Resource, Default)]
pub(super) struct Scenery(pub BTreeMap<ChunkKey, Plot>);

/// The level distance from `eye` to the nearest point of a chunk.
pub(super) fn metres_to(key: ChunkKey, eye: WorldPosition) -> f32 {
    let within = (eye - corner(key)).as_vec3().xz();
    within.distance(within.clamp(Vec2::ZERO, Vec2::splat(CHUNK_METRES)))
}

/// The levels of detail for the ground and the plants at this distance, if it is in sight.
pub(super) fn scenery_levels(graphics: &Graphics, metres: f32) -> Option<[u8; 2]> {
    let [fine, middling] = graphics.either([30.0, 110.0], [64.0, 150.0]);
    let level = if graphics.has(Effect::MeshDetail) {
        u8::from(metres < fine) + u8::from(metres < middling)
    } else {
        2
    };
    (metres < SIGHT_METRES)
        .then_some([level, level.max(u8::from(!graphics.has(Effect::Impostors)))])
}

/// A house's model, which is the same wherever it stands.
pub(super) fn blueprint(house: &Thing) -> Thing {
    Thing { place: [0; 2], ..*house }
}

impl Scenery {
    pub fn in_sight(&self) -> impl Iterator<Item = (ChunkKey, &Plot)> {
        self.0.iter().filter(|(_, plot)| plot.is_in_sight).map(|(key, plot)| (*key, plot))
    }

    /// The plot under `position` if it is in sight, and the metres from its corner.
    pub fn under(&self, position: WorldPosition) -> Option<(&Plot, Vec3)> {
        let key = chunk_at(position);
        Some((
            self.0.get(&key).filter(|plot| plot.is_in_sight)?,
            (position - corner(key)).as_vec3(),
        ))
    }

    pub fn insert(
        &mut self,
        commands: &mut Commands,
        shown: &Shown,
        key: ChunkKey,
        chunk: Arc<Chunk>,
        built: [Vec<Option<Built>>; 2],
        meshes: &mut Assets<Mesh>,
    ) {
        let plot = self.0.entry(key).or_insert_with(|| {
            let at = |offset: Vec3| (shown.place(corner(key) + offset), Visibility::Hidden);
            let entities = [
                commands.spawn((at(Vec3::ZERO), paint::<Unburnt>())).id(),
                commands.spawn((at(Vec3::ZERO), paint::<Standing>())).id(),
            ];
            let buildings = chunk.things.iter().filter_map(|thing| {
                let place = at(chunk.foot(thing));
                match thing.kind {
                    ThingKind::Well => {
                        let entity = commands
                            .spawn((place, Wears(Model::Well), paint::<Loose>(), ShLit::new(1.5)))
                            .id();
                        Some(Building { thing: *thing, entity, trim: Vec::new() })
                    }
                    kind if kind.is_house() => {
                        let house = commands
                            .spawn((
                                place,
                                Wears(Model::House(blueprint(thing))),
                                paint::<Standing>(),
                            ))
                            .id();
                        let mut trim = |quarter| {
                            commands
                                .spawn((
                                    place,
                                    Wears(Model::Trim(blueprint(thing), quarter)),
                                    paint::<Standing>(),
                                ))
                                .id()
                        };
                        Some(Building {
                            thing: *thing,
                            entity: house,
                            trim: (0..4).map(&mut trim).collect(),
                        })
                    }
                    _ => None,
                }
            });
            Plot {
                buildings: buildings.collect(),
                bulge: occluders::bulge(&chunk),
                chunk,
                entities,
                levels: default(),
                is_in_sight: false,
            }
        });
        plot.levels = built.map(|levels| Levels::new(levels, meshes));
    }

    pub fn remove(&mut self, commands: &mut Commands, key: ChunkKey) {
        for entity in self.0.remove(&key).iter().flat_map(Plot::all_entities) {
            commands.entity(entity).despawn();
        }
    }

    pub fn clear(&mut self, commands: &mut Commands) {
        while let Some(key) = self.0.keys().next().copied() {
            self.remove(commands, key);
        }
    }
}

impl Plot {
    fn all_entities(&self) -> impl Iterator<Item = Entity> {
        self.entities.into_iter().chain(
            self.buildings
                .iter()
                .flat_map(|building| building.trim.iter().chain([&building.entity]).copied()),
        )
    }
}

pub(super) fn choose_detail(
    mut commands: Commands,
    shown: Res<Shown>,
    graphics: Res<Graphics>,
    mut scenery: ResMut<Scenery>,
    worn: Query<&Mesh3d>,
) {
    let mut sight_changed = false;
    for (key, plot) in &mut scenery.bypass_change_detection().0 {
        let ideal = scenery_levels(&graphics, metres_to(*key, shown.eye.position));
        if plot.is_in_sight != ideal.is_some() {
            (plot.is_in_sight, sight_changed) = (ideal.is_some(), true);
            let visibility = visible_if(plot.is_in_sight);
            plot.all_entities().for_each(|entity| _ = commands.entity(entity).insert(visibility));
        }
        for ((levels, entity), ideal) in
            plot.levels.iter().zip(plot.entities).zip(ideal.unwrap_or_default())
        {
            levels.dress(commands.entity(entity), worn.get(entity).ok(), ideal);
        }
    }
    if sight_changed {
        scenery.set_changed();
    }
}

pub(super) fn ruin_houses(
    shown: Res<Shown>,
    scenery: Res<Scenery>,
    mut houses: Query<&mut Wears>,
    mut trims: Query<&mut Visibility>,
) {
    for (key, plot) in scenery.in_sight() {
        for Building { thing, entity, trim } in
            plot.buildings.iter().filter(|building| building.thing.kind.is_house())
        {
            let is_standing = shown.frame.burn.damage(key, thing) < 1.0;
            let model = if is_standing { Model::House } else { Model::Ruin };
            if let Ok(mut wears) = houses.get_mut(*entity) {
                wears.set_if_neq(Wears(model(blueprint(thing))));
            }
            let mut trim = trims.iter_many_mut(trim);
            while let Some(mut visibility) = trim.fetch_next() {
                visibility.set_if_neq(visible_if(is_standing));
            }
        }
    }
}

/// Gives the ground the costlier material only where it has something to show.
pub(super) fn choose_ground_paint(
    mut commands: Commands,
    (shown, graphics, scenery): (Res<Shown>, Res<Graphics>, Res<Scenery>),
    painted: Query<(), With<MeshMaterial3d<Paint<Ground>>>>,
) {
    let is_all_painted = graphics.overlay.is_some() || graphics.has(Effect::GroundTextures);
    for (key, plot) in scenery.in_sight() {
        let mut ground = commands.entity(plot.entities[0]);
        match (
            painted.contains(ground.id()),
            is_all_painted || shown.frame.burn.patch(key).is_some(),
        ) {
            (false, true) => {
                _ = ground.remove::<MeshMaterial3d<Paint<Unburnt>>>().insert(paint::<Ground>())
            }
            (true, false) => {
                _ = ground.remove::<MeshMaterial3d<Paint<Ground>>>().insert(paint::<Unburnt>())
            }
            _ => {}
        }
    }
}
