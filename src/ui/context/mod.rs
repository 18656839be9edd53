//! Sets up egui: its context, its style and its scale, and the order in which the interface is
//! drawn.
//!
//! Every system of the interface runs in the [`UiPass`] schedule, in one of the [`UiSystems`] sets,
//! and takes the context as the [`Egui`] resource.

use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::prelude::*;
pub(super) use bevy_egui::EguiPrimaryContextPass as UiPass;
use bevy_egui::egui::{self, Color32};
use bevy_egui::{EguiContexts, EguiPlugin};
use strum::VariantArray;

use super::typeface::{self, Icon, sign_font};
use super::widgets::TEXT;
use crate::play::{Filming, Mode, Screen, Settings};

/// The least room, in points, that the screens are laid out for.
const MIN_POINTS: Vec2 = Vec2::new(960.0, 540.0);
/// The least room that the interface scale may leave. Menus then scroll, and the HUD is shorter.
const CRAMPED_POINTS: Vec2 = Vec2::new(640.0, 360.0);

#[derive(Resource, Deref)]
pub(super) struct Egui(egui::Context);

/// In [`UiPass`], from back to front.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum UiSystems {
    Hud,
    Status,
    /// What lies over the game while no menu does.
    Game,
    Screens,
    /// Tells the game whether the interface is using the pointer or the keyboard.
    Claim,
}

pub(super) fn plugin(app: &mut App) {
    use UiSystems::*;
    let in_game = || in_state(Screen::Game);
    let sets = (Hud.run_if(in_game()), Status, Game.run_if(in_game()), Screens, Claim).chain();
    // New fonts take effect in the pass after they are set.
    let has_fonts =
        |egui: Res<Egui>| egui.fonts(|it| it.families().contains(&sign_font(1.0).family));
    let prepare = (set_up.run_if(run_once), fit_window, preload_glyphs.run_if(has_fonts)).chain();
    app.add_plugins(EguiPlugin::default())
        // One context cannot lay out two things at once.
        .edit_schedule(UiPass, |pass| _ = pass.set_executor(SingleThreadedExecutor::new()))
        .configure_sets(UiPass, sets.run_if(has_fonts.and_then(not(resource_exists::<Filming>))))
        .add_systems(UiPass, prepare.before(Hud));
}

fn set_up(mut commands: Commands, mut contexts: EguiContexts) -> Result {
    let context = contexts.ctx_mut()?;
    context.set_fonts(typeface::fonts());
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        // Nothing fades in, so the same moment always gives the same picture.
        style.animation_time = 0.0;
        style.scroll_animation = egui::style::ScrollAnimation::none();
        // Each glyph is then rasterised once for each size, and can be preloaded.
        style.visuals.text_options.subpixel_binning = false;
        style.interaction.selectable_labels = false;
        style.spacing.button_padding = egui::vec2(8.0, 3.0);
        style.visuals.override_text_color = Some(TEXT);
        style.visuals.selection.bg_fill = Color32::from_rgb(160, 76, 22);
        style.visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(62, 46, 50);
        style.visuals.widgets.inactive.bg_fill = Color32::from_rgb(98, 76, 76);
        style.visuals.widgets.hovered.weak_bg_fill = Color32::from_rgb(128, 66, 30);
        style.visuals.widgets.noninteractive.bg_stroke.color = Color32::from_rgb(78, 60, 60);
        style.visuals.window_fill = Color32::from_rgb(32, 23, 28);
        style.visuals.extreme_bg_color = Color32::from_rgb(18, 13, 16);
        // This is how the focus shows.
        style.visuals.widgets.active.weak_bg_fill = Color32::from_rgb(128, 66, 30);
    });
    commands.insert_resource(Egui(context.clone()));
    Ok(())
}

/// Puts the ASCII glyphs in the font atlas. A glyph reaches the GPU a frame after it is first laid
/// out, and would be missing from that frame.
fn preload_glyphs(egui: Res<Egui>, mut done: Local<(f32, u8)>) {
    const SIZES: [f32; 9] = [11.0, 11.5, 12.0, 13.0, 14.0, 15.0, 16.0, 17.0, 20.0];
    // A change of style or scale takes effect in the next pass, and empties the atlas.
    let passes = if done.0 == egui.pixels_per_point() { done.1.saturating_add(1) } else { 0 };
    *done = (egui.pixels_per_point(), passes);
    for size in [12.0, 14.0, 15.0, 18.0, 22.0].into_iter().filter(|_| passes < 3) {
        let icons = Icon::VARIANTS.iter().map(Icon::to_string).collect::<String>();
        egui.fonts_mut(|it| {
            it.layout_no_wrap(String::from_iter(' '..='z') + &icons, sign_font(size), TEXT)
        });
    }
    for size in SIZES.into_iter().filter(|_| passes < 3) {
        let (letters, font) = ((' '..='~').collect(), egui::FontId::proportional(size));
        egui.fonts_mut(|fonts| fonts.layout_no_wrap(letters, font, TEXT));
    }
}

/// Sets the zoom. The display's scale and the player's apply only as far as the screens then fit
/// the window.
fn fit_window(
    egui: Res<Egui>,
    window: Single<&Window>,
    settings: Res<Settings>,
    mode: Res<State<Mode>>,
    mouse: Res<ButtonInput<MouseButton>>,
    mut last: Local<f32>,
) {
    let room = (window.size() / MIN_POINTS).min_element();
    let zoom = room.max(window.scale_factor().recip()).min(1.0);
    let least = if *mode == Mode::Editing { MIN_POINTS } else { CRAMPED_POINTS };
    let largest = (window.size() / least).min_element().max(zoom);
    let zoom = (zoom * settings.interface_scale.0 as f32 / 100.0).min(largest);
    // A slider must not move from under the pointer that drags it.
    if !mouse.pressed(MouseButton::Left) && std::mem::replace(&mut *last, zoom) != zoom {
        egui.set_zoom_factor(zoom);
    }
}
