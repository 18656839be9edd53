//! The player's tools: the table of them, and choosing and aiming one.
//!
//! Each tool is a file with a [`ToolSpec`]. Its systems run in a turn of their own, in which [`ToolUsers`] lists
//! the player and the echoes who are using it.
//!
//! # Adding a tool
//!
//! 1. Write `src/sim/tools/bellows.rs`. The name, key, hint and help, the script's word and the settings file's all come
//!    from its `SPEC`. Its systems go in its `turn`, in which `ToolUsers` lists the player and the echoes who are using it.
//!
//!    ```ignore
//!    use bevy::prelude::*;
//!
//!    use super::spec::{Equipped, ToolSpec, ToolUsers};
//!    use crate::fire::{Cell, FireField};
//!
//!    pub(super) const SPEC: ToolSpec = ToolSpec {
//!        word: "bellows",
//!        name: "Bellows",
//!        default_key: KeyCode::Digit6,
//!        hint: "Hold {use} to heat the ground",
//!        help: "Slower than the torch, and from further off",
//!        reach_metres: 8.0,
//!        metres_per_second: None,
//!        plugin: |app, turn| _ = app.add_systems(FixedUpdate, pump.in_set(turn)),
//!    };
//!
//!    fn pump(mut field: ResMut<FireField>, users: Res<ToolUsers>, tools: Query<&Equipped>) {
//!        for tool in tools.iter_many(&users.0) {
//!            field.add_heat(Cell::containing(tool.target), 900);
//!        }
//!    }
//!    ```
//!
//! 2. Put `Bellows` last in `Tool`, in `src/frame/player.rs`. Register the file in `src/sim/tools/mod.rs`, with `mod bellows;` and
//!    `Self::Bellows => &bellows::SPEC`.
//! 3. Write `src/view/actors/tools/bellows.rs`, with its icon, its mesh, how it is held and what it sprays.
//!
//!    ```ignore
//!    use bevy::prelude::*;
//!
//!    use super::look::{Grip, Swing, ToolLook};
//!    use crate::render::MeshBuilder;
//!    use crate::view::scene::palette;
//!
//!    pub const LOOK: ToolLook = ToolLook {
//!        icon: "#0209c6",
//!        build,
//!        first_person_tilt: Swing(0.0, 0.1),
//!        grip: Grip::POINTING,
//!        spray: None,
//!    };
//!
//!    fn build(builder: &mut MeshBuilder) {
//!        builder.lathe(Vec3::ZERO, &[(0.0, 0.0), (0.12, 0.1), (0.01, 0.5)], 6, palette::PLANK);
//!    }
//!    ```
//!
//! 4. Register it in the `mod.rs` beside it, with `mod bellows;` and `Self::Bellows => &bellows::LOOK`.

mod axe;
mod hand;
mod shovel;
mod spec;
mod torch;
mod water;

use bevy::prelude::*;

pub(super) use self::shovel::dig;
pub(super) use self::spec::Equipped;
use self::spec::{ToolSpec, ToolSystems, ToolUsers};
use super::{
    Buttons, Health, InitState, Level, Live, NextFrame, Physics, Player, PublishApp, Steering,
    TickSystems, sorted,
};
use crate::files::text::choose;
use crate::frame::{EYE_METRES, Tool};
use crate::position::WorldPosition;
use crate::rewind::{RewindApp, RewindId};
use crate::world::Group;

impl Tool {
    pub fn spec(self) -> &'static ToolSpec {
        match self {
            Self::Water => &water::SPEC,
            Self::Shovel => &shovel::SPEC,
            Self::Torch => &torch::SPEC,
            Self::Hand => &hand::SPEC,
            Self::Axe => &axe::SPEC,
        }
    }

    pub fn parse(word: &str) -> Result<Self, String> {
        choose("tool", word, &Self::ALL.map(|tool| tool.spec().word)).map(|index| Self::ALL[index])
    }
}

pub(super) fn plugin(app: &mut App) {
    app.rewind_component::<Equipped>()
        .init_derived_resource::<ToolUsers>()
        .add_systems(Startup, equip_player.in_set(TickSystems::Aim))
        .add_systems(FixedUpdate, slow_players.in_set(TickSystems::Decide))
        .add_systems(FixedUpdate, aim_tools.in_set(TickSystems::Aim))
        .publish(publish);
    for (index, tool) in (0..).zip(Tool::ALL) {
        let find_users = move |all: Query<(Entity, &RewindId, &Equipped)>,
                               mut users: ResMut<ToolUsers>| {
            let using = all.iter().filter(|(.., held)| held.tool == tool && held.ticks_in_use > 0);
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
        let speed = equipped.tool.spec().metres_per_second;
        player.forced_speed = speed.filter(|_| input.buttons.has(Buttons::USE));
    }
}

/// The tool acts where the player looks, or on the ground at its full reach if that is too far.
fn aim_tools(
    level: Res<Level>,
    physics: Res<Physics>,
    mut players: Query<(&Steering, &WorldPosition, &Player, &Health, &mut Equipped)>,
) {
    for (input, feet, player, health, mut equipped) in &mut players {
        if let Some(tool) = input.tool {
            (equipped.tool, equipped.ticks_in_use) = (tool, 0);
        }
        let is_in_use = input.buttons.has(Buttons::USE) && health.0 > 0;
        equipped.ticks_in_use = if is_in_use { equipped.ticks_in_use + 1 } else { 0 };

        let (tool, eye) = (equipped.tool, Vec3::Y * EYE_METRES);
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

fn publish(mut frame: ResMut<NextFrame>, equipped: Single<&Equipped, With<Live>>) {
    let status = &mut frame.player;
    (status.tool, status.aim) = (equipped.tool, equipped.aim);
    status.is_using = equipped.ticks_in_use > 0;
}
