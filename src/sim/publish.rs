//! The end of a tick: the frame that the view draws, and the hash that `verify` checks.

use std::sync::Arc;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::digest::Hasher;
use super::frame::{pack_position, pack_rotation};
use super::mission::Mission;
use super::player::Player;
use super::props::{Prop, Stock};
use super::villagers::Villager;
use super::weather::Climate;
use super::wildfire::{TICKS_PER_STEP, Wildfire};
use super::{Actor, ActorKind, Clock, Digest, Frame, Gauges, Id, STEPS_PER_METRE, Setting, ticks};
use crate::fire::Ember;
use crate::position::WorldPosition;
use crate::world::ground_position;

/// Embers are numbered from here, after every entity.
const FIRST_EMBER_ID: i64 = 1 << 32;

#[derive(Resource, Clone, Default)]
pub(super) struct Published {
    pub frame: Arc<Frame>,
    pub digest: Digest,
}

#[derive(SystemParam)]
pub(super) struct State<'w, 's> {
    setting: Res<'w, Setting>,
    clock: Res<'w, Clock>,
    fire: Res<'w, Wildfire>,
    climate: Res<'w, Climate>,
    mission: Res<'w, Mission>,
    stock: Res<'w, Stock>,
    player: Single<'w, 's, (&'static WorldPosition, &'static Player)>,
    villagers: Query<'w, 's, (&'static Id, &'static WorldPosition, &'static Villager)>,
    props: Query<'w, 's, (&'static Id, &'static WorldPosition, &'static Prop)>,
}

fn steps(metres: Vec3) -> [i64; 3] {
    (metres * STEPS_PER_METRE).round().as_i64vec3().into()
}

pub(super) fn publish(state: State, mut published: ResMut<Published>) {
    let actor =
        |id: &Id, kind: ActorKind, position: &WorldPosition, rotation: Quat, state: i64| Actor {
            id: id.0.into(),
            kind: kind as i64,
            position: pack_position(*position),
            pose: pack_rotation(rotation),
            state,
        };
    // Villagers are made before any prop, and embers are numbered last, so this is in order of id.
    let mut actors = Vec::with_capacity(published.frame.actors.len() + 1);
    let (mut people, mut physics) = (Hasher::default(), Hasher::default());
    for (id, feet, villager) in state.villagers.iter().sort::<&Id>() {
        let rotation = Quat::from_rotation_y(ops::atan2(-villager.heading.x, -villager.heading.y));
        actors.push(actor(id, ActorKind::Villager, feet, rotation, villager.mood as i64));
        people = villager.hash(people, *feet);
    }
    for (id, position, prop) in state.props.iter().sort::<&Id>() {
        actors.push(actor(id, prop.kind, position, prop.motion.rotation, prop.burning.into()));
        physics = prop.hash(physics, *id, *position);
    }
    for ember in state.fire.field.embers() {
        let known = published.frame.actor(FIRST_EMBER_ID + ember.id as i64).copied();
        actors.push(known.unwrap_or_else(|| state.ember(ember)));
    }

    let gauges = state.gauges();
    let Gauges { wind: [x, z], dryness, rain, minute_of_day, houses, outcome, .. } = gauges;
    let mission = [state.clock.tick as i64, x, z, dryness, rain, minute_of_day, houses, outcome]
        .map(|n| n as u64);
    let (feet, player) = *state.player;
    let mission = Hasher::default().numbers(mission).numbers([state.setting.atlas.seed()]).finish();
    published.digest =
        Digest([player.hash(*feet), physics.finish(), state.fire.hash(), people.finish(), mission]);
    published.frame =
        Arc::new(Frame { tick: state.clock.tick, gauges, actors, burn: state.fire.map.clone() });
}

impl State<'_, '_> {
    fn ember(&self, ember: &Ember) -> Actor {
        let [from, to] = [ember.from, ember.to]
            .map(|cell| self.setting.atlas.ground(ground_position(cell) + vec3(0.5, 0.0, 0.5)));
        let [x, y, z] = steps((to - from).as_vec3());
        Actor {
            id: FIRST_EMBER_ID + ember.id as i64,
            kind: ActorKind::Ember as i64,
            position: pack_position(from),
            pose: [x, y, z, self.fire.ticks as i64],
            state: ((ember.landing_step - ember.thrown_step + 1) * TICKS_PER_STEP) as i64,
        }
    }

    fn gauges(&self) -> Gauges {
        let Self { setting, clock, fire, climate, mission, .. } = self;
        let (feet, player) = *self.player;
        Gauges {
            feet: pack_position(*feet),
            yaw: player.yaw.into(),
            pitch: player.pitch.into(),
            aim: steps(player.aim),
            fire_ticks: fire.ticks as i64,
            tool: player.tool as i64,
            is_using: (player.using > 0).into(),
            water: player.water.into(),
            health: player.health.into(),
            wind: (climate.weather.wind.velocity() * 100.0).round().as_i64vec2().into(),
            mean_wind: (climate.mean_wind.0 * 100.0).round() as i64,
            mean_wind_toward: climate.mean_wind.1.round() as i64,
            dryness: climate.weather.dryness_percent.into(),
            rain: climate.weather.rain_percent.into(),
            minute_of_day: climate.minute_of_day() as i64,
            switches: clock.switches.0.into(),
            cells_burnt: fire.field.cells_burnt() as i64,
            live_tiles: fire.field.live_tiles() as i64,
            houses: mission.standing as i64,
            houses_at_start: mission.houses() as i64,
            houses_needed: mission.houses_needed(&setting.scenario) as i64,
            villagers: self.villagers.iter().filter(|(.., villager)| villager.is_alive()).count()
                as i64,
            villagers_at_start: self.villagers.iter().len() as i64,
            rain_tick: setting.scenario.goal.map_or(0, |goal| ticks(goal.rain_at.0) as i64),
            outcome: mission.outcome as i64,
            score: mission.score as i64,
            travels: player.travels.into(),
            bursts: self.stock.bursts.into(),
            outbreaks: fire.outbreaks.into(),
        }
    }
}
