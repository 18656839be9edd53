//! Works out which actions are held and which were pressed in this frame, and lets the player bind
//! a new button to one. `bevy_enhanced_input` tracks what is held.

use std::collections::BTreeSet;

use bevy::ecs::system::SystemParam;
use bevy::platform::collections::HashSet;
use bevy::prelude::*;
use bevy_enhanced_input::prelude::{self as input, *};

use crate::play::{Device, InputAction, Screen, Settings};

const STICK_DEAD_ZONE: f32 = 0.15;
/// A trigger is down when it is pulled this far.
const TRIGGER_TRAVEL: f32 = 0.5;

/// Whether the game or the interface has the mouse and the keyboard.
#[derive(Resource, Default)]
pub struct InputCapture {
    /// Whether the mouse should steer the camera, and not a pointer.
    pub wants_mouse: bool,
    /// Whether it does. After the window opens or loses capture, that takes a click.
    pub is_captured: bool,
    /// The click that captured the mouse is still down. It must not use the tool.
    pub is_click_spent: bool,
    /// The interface sets this and `is_typing`.
    pub is_pointer_over_ui: bool,
    /// A text field has the keyboard's focus.
    pub is_typing: bool,
    /// The next button pressed on this device will do this action.
    pub rebinding: Option<(Device, InputAction)>,
}

impl InputCapture {
    /// While the player types, only the actions that leave the field work. While they bind a
    /// button, none do.
    fn allows(&self, action: InputAction) -> bool {
        let leaves_field = matches!(action, InputAction::Panel | InputAction::Menu);
        self.rebinding.is_none() && (!self.is_typing || leaves_field)
    }
}

#[derive(Resource, Default)]
pub struct ActionState {
    pub held: HashSet<InputAction>,
    pub pressed: Vec<InputAction>,
    /// The left stick and the right.
    pub sticks: [Vec2; 2],
    /// The actions that the settings make toggles, and that a press has switched on.
    latched: HashSet<InputAction>,
    /// The actions that are ignored until their buttons have been released.
    suppressed: HashSet<InputAction>,
}

impl ActionState {
    /// Ends an action, whether it is held or toggled.
    pub fn release(&mut self, action: InputAction) {
        self.latched.remove(&action);
        self.suppressed.insert(action);
    }

    /// Applies toggles and suppression to `held` and `pressed`, which until then follow the
    /// buttons.
    fn apply_toggles(&mut self, toggles: &BTreeSet<InputAction>) {
        let Self { held, pressed, latched, suppressed, .. } = self;
        suppressed.retain(|action| held.contains(action));
        pressed.retain(|action| {
            !toggles.contains(action) || (!latched.remove(action) && latched.insert(*action))
        });
        latched.retain(|action| toggles.contains(action));
        held.retain(|action| !suppressed.contains(action) && !toggles.contains(action));
        held.extend(latched.iter());
    }
}

/// The input context that holds every action.
#[derive(Component)]
pub(super) struct PlayerInput;

/// All buttons share this one type of action, and an [`InputAction`] component tells them apart.
#[derive(input::InputAction)]
#[action_output(bool)]
struct ButtonAction;

#[derive(input::InputAction)]
#[action_output(Vec2)]
pub(super) struct StickAction;

/// An index into [`ActionState::sticks`].
#[derive(Component)]
pub(super) struct Stick(usize);

/// Builds the input context again from the settings.
pub(super) fn bind(
    mut commands: Commands,
    settings: Res<Settings>,
    old: Query<Entity, With<PlayerInput>>,
) {
    old.iter().for_each(|entity| commands.entity(entity).despawn());
    commands.spawn(PlayerInput).with_related_entities::<ActionOf<PlayerInput>>(|actions| {
        for action in InputAction::all() {
            let [key, mouse, pad] = Device::ALL.map(|device| settings.button(device, action));
            let down = (Action::<ButtonAction>::new(), Down::new(TRIGGER_TRAVEL));
            actions.spawn((action, down, bindings![key, mouse, pad]));
        }
        for (side, axes) in [Axial::left_stick(), Axial::right_stick()].into_iter().enumerate() {
            let dead_zone = DeadZone { lower_threshold: STICK_DEAD_ZONE, ..default() };
            let stick = (Stick(side), Action::<StickAction>::new());
            actions.spawn((stick, dead_zone, Bindings::spawn(axes)));
        }
    });
}

/// The left and right buttons belong to the pointer while there is one.
pub(super) fn choose_sources(
    capture: Res<InputCapture>,
    mouse: Res<ButtonInput<MouseButton>>,
    mut sources: ResMut<ActionSources>,
) {
    let both = [MouseButton::Left, MouseButton::Right];
    let is_clicking = mouse.any_pressed(both) || mouse.any_just_pressed(both);
    sources.mouse_buttons = !is_clicking || (capture.is_captured && !capture.is_click_spent);
}

/// The buttons that went down in this frame. `bevy_enhanced_input` sees only what is down as a
/// frame begins, and would miss a tap within one slow frame.
#[derive(SystemParam)]
pub(super) struct Presses<'w, 's> {
    keys: Res<'w, ButtonInput<KeyCode>>,
    mouse: Res<'w, ButtonInput<MouseButton>>,
    pads: Query<'w, 's, &'static Gamepad>,
}

impl Presses<'_, '_> {
    fn on(&self, device: Device) -> Vec<Binding> {
        let pads = self.pads.iter().flat_map(Gamepad::get_just_pressed);
        match device {
            Device::Keyboard => self.keys.get_just_pressed().map(|key| (*key).into()).collect(),
            Device::Mouse => self.mouse.get_just_pressed().map(|button| (*button).into()).collect(),
            Device::Gamepad => pads.map(|button| (*button).into()).collect(),
        }
    }
}

pub(super) fn read_held(
    capture: Res<InputCapture>,
    buttons: Query<(&InputAction, &TriggerState)>,
    sticks: Query<(&Stick, &Action<StickAction>)>,
    mut state: ResMut<ActionState>,
) {
    let held = buttons.iter().filter(|(_, trigger)| **trigger == TriggerState::Fired);
    state.held = held.map(|(action, _)| *action).filter(|action| capture.allows(*action)).collect();
    sticks.iter().for_each(|(stick, action)| state.sticks[stick.0] = **action);
}

pub(super) fn read_pressed(
    settings: Res<Settings>,
    capture: Res<InputCapture>,
    sources: Res<ActionSources>,
    presses: Presses,
    screen: Res<State<Screen>>,
    mut state: ResMut<ActionState>,
) {
    state.pressed.clear();
    let is_on = |device: &Device| *device != Device::Mouse || sources.mouse_buttons;
    for device in Device::ALL.into_iter().filter(is_on) {
        for button in presses.on(device) {
            let action = InputAction::all().find(|it| settings.button(device, *it) == button);
            state.pressed.extend(action.filter(|action| capture.allows(*action)));
        }
    }
    // Toggles apply only in the game. The editor has its own use for the buttons, and a menu
    // releases them all.
    let none = BTreeSet::new();
    state.apply_toggles(if *screen == Screen::Game { &settings.toggles } else { &none });
}

/// Binds the next button that is pressed, if the settings screen has asked for one. A press on
/// another device cancels. So does Esc, unless it is being bound to the menu.
pub fn rebind(presses: Presses, mut capture: ResMut<InputCapture>, mut settings: ResMut<Settings>) {
    let Some((device, action)) = capture.rebinding else { return };
    let pressed = presses.on(device).into_iter().find(|button| device.buttons().contains(button));
    let is_menu_key = (device, action) == (Device::Keyboard, InputAction::Menu);
    let is_elsewhere =
        Device::ALL.iter().any(|other| *other != device && !presses.on(*other).is_empty());
    if is_elsewhere || (presses.keys.just_pressed(KeyCode::Escape) && !is_menu_key) {
        capture.rebinding = None;
    } else if pressed.is_some() {
        settings.bind(device, action, pressed);
        capture.rebinding = None;
    }
}
