//! The table of tools, and choosing and aiming one. Each tool is a module.

mod axe;
mod hand;
mod shovel;
mod spec;
mod torch;
mod water;

use bevy::prelude::*;

pub(super) use self::shovel::dig;
pub(super) use self::spec::Equipped;
use self::spec::{ToolSpec, ToolSystems, Users};
pub use self::water::FULL_TANK;
pub(super) use self::water::WaterTank;
use super::frame::entry;
use super::{Actor, ActorKind, Order};
use super::{Buttons, Command, EYE_METRES, Gauges, Health, Id, Level, Physics, Player};
use super::{RollbackApp, Steering, TickSystems, sorted};
use crate::files::text::choose;
use crate::position::WorldPosition;
use crate::world::Group;

/// Sessions store these by number, so new ones go at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Tool {
    Water,
    Shovel,
    Torch,
    Hand,
    Axe,
}

impl Tool {
    pub const ALL: [Self; 5] = [Self::Water, Self::Shovel, Self::Torch, Self::Hand, Self::Axe];

    pub fn spec(self) -> &'static ToolSpec {
        match self {
            Self::Water => &water::SPEC,
            Self::Shovel => &shovel::SPEC,
            Self::Torch => &torch::SPEC,
            Self::Hand => &hand::SPEC,
            Self::Axe => &axe::SPEC,
        }
    }

    /// The first, if it is one that a later version added.
    fn numbered(number: i64) -> Self {
        entry(&Self::ALL, number)
    }

    pub fn parse(word: &str) -> Result<Self, String> {
        choose("tool", word, &Self::ALL.map(|tool| tool.spec().word)).map(|index| Self::ALL[index])
    }

    pub fn equip(self) -> Command {
        Command::Tool(self as u8)
    }
}

impl Gauges {
    pub fn tool(&self) -> Tool {
        Tool::numbered(self.tool)
    }
}

impl Actor {
    /// What a villager is at work with, or what an echo or a ghost holds.
    pub fn tool(&self) -> Option<Tool> {
        match (self.kind(), self.order().filter(|_| self.size != [0; 3])) {
            (ActorKind::Echo | ActorKind::Ghost, _) => Some(Tool::numbered(self.task)),
            (ActorKind::Villager, Some(Order::Dig)) => Some(Tool::Shovel),
            (ActorKind::Villager, Some(Order::Hose)) => Some(Tool::Water),
            _ => None,
        }
    }
}

pub(super) fn plugin(app: &mut App) {
    app.rollback_component::<Equipped>()
        .init_derived_resource::<Users>()
        .add_systems(Startup, equip_player.in_set(TickSystems::Aim))
        .add_systems(FixedUpdate, slow_players.in_set(TickSystems::Decide))
        .add_systems(FixedUpdate, aim_tools.in_set(TickSystems::Aim));
    for (index, tool) in (0..).zip(Tool::ALL) {
        let find_users = move |all: Query<(Entity, &Id, &Equipped)>, mut users: ResMut<Users>| {
            let using = all.iter().filter(|(.., held)| held.tool == index && held.ticks_in_use > 0);
            users.0 = sorted(using, |row| *row.1).into_iter().map(|row| row.0).collect();
        };
        let turn = ToolSystems(index);
        let find_users = find_users.after(ToolSystems(index.wrapping_sub(1))).before(turn);
        app.configure_sets(FixedUpdate, turn.in_set(TickSystems::Tools))
            .add_systems(FixedUpdate, find_users.in_set(TickSystems::Tools));
        (tool.spec().plugin)(app, turn);
    }
}

fn equip_player(mut commands: Commands, player: Single<Entity, With<Player>>) {
    commands.entity(*player).insert(Equipped::default());
}

fn slow_players(mut players: Query<(&Steering, &mut Player, &Equipped)>) {
    for (input, mut player, equipped) in &mut players {
        let speed = Tool::numbered(equipped.tool.into()).spec().metres_per_second;
        player.forced_speed = speed.filter(|_| input.buttons.has(Buttons::USE));
    }
}

/// The tool acts where the player looks, or on the ground at its full reach if that is too far.
fn aim_tools(
    (level, physics): (Res<Level>, Res<Physics>),
    mut players: Query<(&Steering, &WorldPosition, &Player, &Health, &mut Equipped)>,
) {
    for (input, feet, player, health, mut equipped) in &mut players {
        if let Some(tool) = input.tool {
            (equipped.tool, equipped.ticks_in_use) = (tool, 0);
        }
        let is_in_use = input.buttons.has(Buttons::USE) && health.0 > 0;
        equipped.ticks_in_use = if is_in_use { equipped.ticks_in_use + 1 } else { 0 };

        let (tool, eye) = (Tool::numbered(equipped.tool.into()), Vec3::Y * EYE_METRES);
        let reach = tool.spec().reach_metres
            * if tool == Tool::Water && equipped.has_hose { 2.0 } else { 1.0 };
        // A little past the surface, so that it is the wall's cell and not the lane's.
        let hit = |direction: Vec3, metres: f32| {
            Some(
                eye + direction
                    * (physics.cast(Group::Tool, *feet + eye, direction, metres)?.0 + 0.3),
            )
        };
        let ahead = player.heading() * Vec3::NEG_Z;
        equipped.aim = hit(player.gaze(), ops::hypot(reach, EYE_METRES))
            .or_else(|| hit(ahead, reach))
            .unwrap_or_else(|| (level.store.ground(*feet + ahead * reach) - *feet).as_vec3());
        equipped.target = *feet + equipped.aim;
    }
}
