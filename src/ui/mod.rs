//! Everything drawn with egui, which no other folder names.

mod browser;
mod ending;
mod guide;
mod help;
mod hud;
mod menus;
mod minimap;
mod options;
mod pad;
mod panel;
mod panel_figures;
mod status;
mod style;
mod timeline;

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiInput, EguiPlugin, EguiPreUpdateSet, EguiPrimaryContextPass, egui,
};

use crate::play::{Controls, Deed, Director, Mode, Screen, Settings};

/// The HUD alone, for a picture.
pub fn hud_plugin(app: &mut App) {
    app.add_plugins(EguiPlugin::default()).add_systems(
        EguiPrimaryContextPass,
        (style::apply, hud::show, minimap::show).chain().in_set(HudSystems),
    );
}

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct HudSystems;

pub fn plugin(app: &mut App) {
    let on = |screen: Screen| move |director: Res<Director>| director.screen == screen;
    app.add_plugins(hud_plugin)
        .init_resource::<guide::Guide>()
        .init_resource::<options::Rebinding>()
        .add_systems(
            PreUpdate,
            (withhold_input, pad::steer_menus)
                .chain()
                .after(bevy::input::InputSystems)
                .after(EguiPreUpdateSet::ProcessInput)
                .before(EguiPreUpdateSet::BeginPass),
        )
        .add_systems(
            EguiPrimaryContextPass,
            (
                (obey_shortcuts, status::show),
                (guide::show, ending::show, timeline::show, panel::show)
                    .chain()
                    .run_if(on(Screen::Game)),
                (
                    menus::title.run_if(on(Screen::Title)),
                    menus::pause.run_if(on(Screen::Paused)),
                    help::show.run_if(on(Screen::Help)),
                    options::show.run_if(on(Screen::Settings)),
                    browser::show.run_if(on(Screen::Browser)),
                ),
                claim_input,
            )
                .chain()
                .after(HudSystems),
        );
}

/// Whether the HUD is wanted. In a picture there is no director, and it always is.
fn shows_hud(director: Option<&Director>) -> bool {
    director.is_none_or(|director| {
        !matches!(director.mode, Mode::Backdrop(_)) && director.screen == Screen::Game
    })
}

/// While the mouse is captured, egui hears nothing. In play it never hears Tab, which would give
/// a button the focus and let Space press it.
fn withhold_input(
    director: Res<Director>,
    controls: Res<Controls>,
    mut inputs: Query<&mut EguiInput>,
) {
    for mut input in &mut inputs {
        if controls.is_captured {
            input
                .events
                .retain(|event| matches!(event, egui::Event::PointerButton { pressed: false, .. }));
            input.events.push(egui::Event::PointerGone);
        } else if director.screen == Screen::Game {
            input
                .events
                .retain(|event| !matches!(event, egui::Event::Key { key: egui::Key::Tab, .. }));
        }
    }
}

/// Tells the game what is meant for egui.
fn claim_input(
    mut contexts: EguiContexts,
    director: Res<Director>,
    mut controls: ResMut<Controls>,
) -> Result {
    let context = contexts.ctx_mut()?;
    controls.is_pointer_taken =
        context.egui_wants_pointer_input() || context.is_pointer_over_egui();
    controls.is_keyboard_taken = context.egui_wants_keyboard_input()
        || (director.is_panel_open && controls.is_pointer_taken);
    Ok(())
}

fn obey_shortcuts(
    (keys, settings, mut rebinding): (
        Res<ButtonInput<KeyCode>>,
        Res<Settings>,
        ResMut<options::Rebinding>,
    ),
    mut contexts: EguiContexts,
    mut director: ResMut<Director>,
    mut controls: ResMut<Controls>,
    mut last: Local<Option<bool>>,
) -> Result {
    let context = contexts.ctx_mut()?;
    rebinding.0.take_if(|_| director.screen != Screen::Settings);
    // egui may run a frame's pass twice.
    if rebinding.0.is_some() || context.current_pass_index() > 0 {
        return Ok(());
    }
    let pressed = |deed: Deed| {
        keys.just_pressed(settings.key(deed).0)
            && (deed == Deed::Panel || !context.egui_wants_keyboard_input())
    };
    match director.screen {
        Screen::Game if keys.just_pressed(KeyCode::Escape) && director.is_panel_open => {
            director.is_panel_open = false
        }
        Screen::Game if keys.just_pressed(KeyCode::Escape) => director.screen = Screen::Paused,
        Screen::Game if pressed(Deed::Panel) => director.is_panel_open ^= true,
        Screen::Help if pressed(Deed::Help) => director.back(),
        _ if pressed(Deed::Help) => director.screen = Screen::Help,
        _ if keys.just_pressed(KeyCode::Escape) => director.back(),
        _ => {}
    }
    // Coming back to the game takes the mouse again, with no need of a click.
    if last.replace(director.wants_mouse()) == Some(false) && director.wants_mouse() {
        controls.capture();
    }
    Ok(())
}
