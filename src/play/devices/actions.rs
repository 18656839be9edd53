//! Which actions are held, by `bevy_enhanced_input`, and which were pressed in this frame.

use std::collections::BTreeSet;

use bevy::ecs::system::SystemParam;
use bevy::platform::collections::HashSet;
use bevy::prelude::*;
use bevy_enhanced_input::prelude::{self as input, *};

use crate::play::{Device, InputAction, Screen, Settings};

const STICK_DEAD_ZONE: f32 = 0.15;
/// A trigger is down when it is pulled this far.
const TRIGGER_TRAVEL: f32 = 0.5;

/// Who the devices are for.
#[derive(Resource, Default)]
pub struct InputCapture {
    /// Whether the mouse should steer the view rather than a pointer, and whether it does.
    pub wants_mouse: bool,
    pub is_captured: bool,
    /// The click that captures the mouse must not use the tool.
    pub is_click_spent: bool,
    /// These are set by the UI. Only a focused text field takes the keys.
    pub is_pointer_over_ui: bool,
    pub is_typing: bool,
    /// The next button pressed on this device will do this action.
    pub rebinding: Option<(Device, InputAction)>,
}

#[derive(Resource, Default)]
pub struct ActionState {
    pub held: HashSet<InputAction>,
    pub pressed: Vec<InputAction>,
    /// The left stick and the right.
    pub sticks: [Vec2; 2],
    /// Those that a press has switched on, where the settings make them toggles.
    latched: HashSet<InputAction>,
    /// Those that count for nothing until their buttons have come up.
    spent: HashSet<InputAction>,
}

impl ActionState {
    /// Ends an action, whether it is held or toggled.
    pub fn release(&mut self, action: InputAction) {
        self.latched.remove(&action);
        self.spent.insert(action);
    }

    /// From the buttons that are down and were pressed to the actions that are.
    fn settle(&mut self, toggles: &BTreeSet<InputAction>) {
        let Self { held, pressed, latched, spent, .. } = self;
        spent.retain(|action| held.contains(action));
        pressed.retain(|action| {
            !toggles.contains(action) || (!latched.remove(action) && latched.insert(*action))
        });
        latched.retain(|action| toggles.contains(action));
        held.retain(|action| !spent.contains(action) && !toggles.contains(action));
        held.extend(latched.iter());
    }
}

#[derive(Component)]
pub(super) struct PlayerInput;

/// The actions come from a table, so they share this type, and [`InputAction`] tells them apart.
#[derive(input::InputAction)]
#[action_output(bool)]
struct ButtonAction;

#[derive(input::InputAction)]
#[action_output(Vec2)]
pub(super) struct StickAction;

#[derive(Component)]
pub(super) struct Stick(usize);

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
    focus: Res<InputCapture>,
    mouse: Res<ButtonInput<MouseButton>>,
    mut sources: ResMut<ActionSources>,
) {
    let both = [MouseButton::Left, MouseButton::Right];
    let is_clicking = mouse.any_pressed(both) || mouse.any_just_pressed(both);
    sources.mouse_buttons = !is_clicking || (focus.is_captured && !focus.is_click_spent);
}

/// The crate sees only what is down as a frame begins, and a slow frame can hold a whole tap.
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

pub(super) fn read(
    settings: Res<Settings>,
    focus: Res<InputCapture>,
    sources: Res<ActionSources>,
    presses: Presses,
    screen: Res<State<Screen>>,
    buttons: Query<(&InputAction, &TriggerState)>,
    sticks: Query<(&Stick, &Action<StickAction>)>,
    mut state: ResMut<ActionState>,
) {
    let is_heard = |action: &InputAction| {
        let leaves_field = matches!(action, InputAction::Panel | InputAction::Menu);
        focus.rebinding.is_none() && (!focus.is_typing || leaves_field)
    };
    let held = buttons.iter().filter(|(_, trigger)| **trigger == TriggerState::Fired);
    state.held = held.map(|(action, _)| *action).filter(is_heard).collect();
    state.pressed.clear();
    let is_on = |device: &Device| *device != Device::Mouse || sources.mouse_buttons;
    for device in Device::ALL.into_iter().filter(is_on) {
        let action_of =
            |button| InputAction::all().find(|action| settings.button(device, *action) == button);
        state.pressed.extend(presses.on(device).into_iter().filter_map(action_of).filter(is_heard));
    }
    // The editor has its own use for these buttons, and a menu lets go of all.
    let (none, in_game) = (BTreeSet::new(), *screen == Screen::Game);
    state.settle(if in_game { &settings.toggles } else { &none });
    sticks.iter().for_each(|(stick, action)| state.sticks[stick.0] = **action);
}

/// Any other device cancels. So does Esc, unless it is being given back to the menu.
pub fn rebind(presses: Presses, mut focus: ResMut<InputCapture>, mut settings: ResMut<Settings>) {
    let Some((device, action)) = focus.rebinding else { return };
    let pressed = presses.on(device).into_iter().find(|button| device.buttons().contains(button));
    let is_menu_key = (device, action) == (Device::Keyboard, InputAction::Menu);
    let is_elsewhere =
        Device::ALL.iter().any(|other| *other != device && !presses.on(*other).is_empty());
    if is_elsewhere || (presses.keys.just_pressed(KeyCode::Escape) && !is_menu_key) {
        focus.rebinding = None;
    } else if pressed.is_some() {
        settings.bind(device, action, pressed);
        focus.rebinding = None;
    }
}
