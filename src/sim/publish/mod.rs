//! The end of a tick: the frame that the view draws.

mod actors;
mod preview;

use std::sync::Arc;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use self::actors::Actors;
pub use self::preview::preview;
use super::echoes::Echo;
use super::flammable::Bursts;
use super::frame::{pack_position, steps};
use super::mission::Standing;
use super::people::Speech;
use super::soil::Soil;
use super::tools::{Equipped, WaterTank};
use super::weather::WeatherState;
use super::wildfire::{ArrivalSurvey, FireSurvey, Outbreaks, TICKS_PER_STEP};
use super::{
    Actor, ActorKind, Frame, Gauges, Haste, Health, Interaction, Level, Live, Mood, Part, Player,
};
use super::{RollbackApp, Switches, TICK, Tick, TickSystems, ticks};
use crate::fire::{Ember, FireClock, FireField, Weather};
use crate::position::WorldPosition;
use crate::world::cell_middle;

/// Embers are numbered from here, after every entity and every mass.
const FIRST_EMBER_ID: i64 = 1 << 32;

#[derive(Resource, Clone, Default)]
pub(super) struct LatestFrame(pub Arc<Frame>);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<LatestFrame>()
        // It only repeats what is hashed elsewhere.
        .rollback_resource::<LatestFrame>(Part::Mission, |_| 0)
        .rollback_component::<ActorKind>()
        .add_systems(Startup, publish.in_set(TickSystems::Publish))
        .add_systems(FixedUpdate, publish.in_set(TickSystems::Publish));
}

#[derive(SystemParam)]
struct Sources<'w, 's> {
    level: Res<'w, Level>,
    switches: Res<'w, Switches>,
    field: Res<'w, FireField>,
    fire_clock: Res<'w, FireClock>,
    haste: Res<'w, Haste>,
    soil: Res<'w, Soil>,
    interaction: Res<'w, Interaction>,
    speech: Res<'w, Speech>,
    arrivals: Res<'w, ArrivalSurvey>,
    weather: (Res<'w, Weather>, Res<'w, WeatherState>),
    counts: (Res<'w, Standing>, Res<'w, Bursts>, Res<'w, Outbreaks>),
    player: Single<'w, 's, (&'static WorldPosition, &'static Player, &'static Health), With<Live>>,
    tool: Single<'w, 's, (&'static Equipped, &'static WaterTank), With<Live>>,
    echoes: Query<'w, 's, &'static Echo>,
    villagers: Query<'w, 's, &'static Mood>,
}

fn publish(
    (sources, actors): (Sources, Actors),
    (tick, fire, mut latest): (Res<Tick>, Res<FireSurvey>, ResMut<LatestFrame>),
) {
    let mut actors = actors.all(tick.0, &latest.0);
    for ember in sources.field.embers() {
        let known = latest.0.actor(FIRST_EMBER_ID + ember.id as i64).copied();
        actors.push(known.unwrap_or_else(|| sources.ember(ember)));
    }
    let (gauges, burn) = (sources.gauges(tick.0), fire.map.clone());
    latest.0 = Arc::new(Frame {
        tick: tick.0,
        gauges,
        actors,
        burn,
        arrivals: sources.arrivals.map.clone(),
        soil: sources.soil.map.clone(),
    });
}

impl Sources<'_, '_> {
    fn fire_ticks(&self) -> i64 {
        (self.fire_clock.elapsed.as_nanos() / TICK.as_nanos()) as i64
    }

    fn ember(&self, ember: &Ember) -> Actor {
        let ground = |cell| self.level.store.ground(cell_middle(cell));
        let [x, y, z] = steps((ground(ember.to) - ground(ember.from)).as_vec3());
        Actor {
            id: FIRST_EMBER_ID + ember.id as i64,
            kind: ActorKind::Ember as i64,
            position: pack_position(ground(ember.from)),
            pose: [x, y, z, self.fire_ticks()],
            state: (ember.landing_step - ember.thrown_step + 1) as i64 * i64::from(TICKS_PER_STEP),
            ..default()
        }
    }

    fn gauges(&self, tick: u64) -> Gauges {
        let ((feet, player, health), (tool, tank)) = (*self.player, *self.tool);
        let ((weather, state), (mission, bursts, outbreaks)) = (&self.weather, &self.counts);
        let scenario = &self.level.scenario;
        Gauges {
            feet: pack_position(*feet),
            yaw: player.yaw.into(),
            pitch: player.pitch.into(),
            aim: steps(tool.aim),
            fire_ticks: self.fire_ticks(),
            tool: tool.tool.into(),
            is_using: (tool.ticks_in_use > 0).into(),
            water: tank.0.into(),
            health: health.0.into(),
            wind: (weather.wind.velocity() * 100.0).round().as_i64vec2().into(),
            mean_wind: (state.mean_wind.0 * 100.0).round() as i64,
            mean_wind_toward: state.mean_wind.1.round() as i64,
            dryness: weather.dryness_percent.into(),
            rain: weather.rain_percent.into(),
            minute_of_day: state.minute_of_day() as i64,
            switches: self.switches.0.into(),
            cells_burnt: self.field.cells_burnt() as i64,
            live_tiles: self.field.live_tiles() as i64,
            houses: mission.houses as i64,
            houses_at_start: mission.houses_at_start as i64,
            houses_needed: mission.houses_needed as i64,
            villagers: self.villagers.iter().filter(|mood| **mood != Mood::Dead).count() as i64,
            villagers_at_start: self.villagers.iter().len() as i64,
            rain_tick: scenario.goal.map_or(0, |goal| ticks(goal.rain_at.0) as i64),
            outcome: mission.outcome as i64,
            score: mission.score as i64,
            travels: player.travels.into(),
            bursts: bursts.0.into(),
            outbreaks: outbreaks.count.into(),
            real_seconds: self.field.elapsed().as_secs() as i64,
            fire_speed: scenario
                .landscape
                .as_ref()
                .map_or(0, |_| scenario.fire_speed.0.round() as i64),
            haste: self.haste.speed.into(),
            interaction: *self.interaction as i64,
            reply: self.speech.0 as i64,
            reply_tick: self.speech.1 as i64,
            echoes: self.echoes.iter().map(|echo| i64::from(echo.lane_bit(tick))).sum(),
            echoes_allowed: scenario.echoes.0 as i64,
            medals: mission.medals.into(),
            houses_ablaze: mission.houses_ablaze as i64,
        }
    }
}
