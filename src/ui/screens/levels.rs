//! The screen that leads into the editor. It lists the player's own levels, and starts a new one,
//! either empty or on an imported landscape.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy_egui::egui::{Button, Grid, Label, ProgressBar, TextEdit, Ui};

use super::menu::{add_screen, button};
use crate::editor::{self, Importing};
use crate::files::{folders, printable};
use crate::import::{Request, SCENARIO_FILE, Square};
use crate::platform::window::FileTransfer;
use crate::platform::{IS_BROWSER, storage};
use crate::play::{Screen, go_back, launcher};
use crate::ui::context::Egui;
use crate::ui::widgets::*;

const HAS_DRAFT: &str = "It has changes that are not saved. Edit has them, and Play does not.";
const IMPORT_ELSEWHERE: &str =
    "Import it with the desktop game. Then open its scenario and its .bbland file here, together.";

#[derive(Resource, Default)]
struct Levels {
    /// Each with its name and whether it has a draft.
    all: Vec<(PathBuf, String, bool)>,
    /// The path that has been typed to open.
    file: String,
    /// What has been typed for a new one.
    name: String,
    elevation: String,
    fuel: String,
    buildings: String,
    roads: String,
    water: String,
    around: String,
    km: String,
}

pub(super) fn plugin(app: &mut App) {
    add_screen(app, Screen::Levels, None, show);
    app.add_systems(OnEnter(Screen::Levels), list_levels)
        .add_systems(Update, take_dropped_files.run_if(in_state(Screen::Levels)));
}

fn list_levels(mut commands: Commands) {
    let folder = storage::absolute(&folders::levels());
    let level = |path: PathBuf| {
        // A landscape is known by its folder.
        let named = path
            .parent()
            .filter(|_| path.ends_with(SCENARIO_FILE))
            .map_or(path.with_extension(""), Path::to_owned);
        let own = named.strip_prefix(&folder).map(|name| name.display().to_string());
        let elsewhere = || {
            format!(
                "{}, in {}",
                named.file_name().unwrap_or_default().display(),
                named.parent().unwrap_or(&named).display()
            )
        };
        let (name, has_draft) = (
            printable(&own.unwrap_or_else(|_| elsewhere())),
            storage::exists(&folders::draft_of(&path)),
        );
        (path, name, has_draft)
    };
    let all = editor::known_levels().into_iter().map(level).collect();
    commands.insert_resource(Levels { all, name: "my level".into(), km: "10".into(), ..default() });
}

/// A file that is dropped on the window goes into the first empty field for its kind. GeoJSON whose
/// name says what it holds goes into that field.
fn take_dropped_files(mut drops: MessageReader<FileDragAndDrop>, levels: ResMut<Levels>) {
    let Levels { elevation, fuel, buildings, roads, water, .. } = levels.into_inner();
    for drop in drops.read() {
        let FileDragAndDrop::DroppedFile { path_buf, .. } = drop else { continue };
        let name = path_buf.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let says = |words: &[&str]| words.iter().any(|word| name.contains(word));
        let field = match name.contains("json") {
            _ if says(&[".toml", ".bblevel", ".backburn"]) => continue,
            false if elevation.is_empty() => &mut *elevation,
            false => &mut *fuel,
            true if says(&["water", "river", "lake"]) && !says(&["building"]) => &mut *water,
            true if says(&["road", "street", "highway"]) && !says(&["building"]) => &mut *roads,
            true if buildings.is_empty() || says(&["building"]) => &mut *buildings,
            true if roads.is_empty() => &mut *roads,
            true => &mut *water,
        };
        *field = path_buf.display().to_string();
    }
}

/// The path that has been typed, if any. File managers copy one with quotes round it.
fn path(typed: &str) -> Option<PathBuf> {
    Some(PathBuf::from(typed.trim().trim_matches(['"', '\''])))
        .filter(|path| !path.as_os_str().is_empty())
}

fn open_form(ui: &mut Ui, commands: &mut Commands, typed: &mut String) {
    ui.label("File");
    ui.add(
        TextEdit::singleline(typed)
            .hint_text("Type or drop a level's .toml file")
            .desired_width(232.0),
    );
    let file = path(typed).filter(|file| storage::is_file(file));
    let button = ui
        .add_enabled(file.is_some(), Button::new("Open"))
        .on_disabled_hover_text("There is no such file");
    file.filter(|_| button.clicked())
        .into_iter()
        .for_each(|file| commands.queue(editor::open(file)));
}

fn import_form(ui: &mut Ui, commands: &mut Commands, levels: &mut Levels) {
    let Levels { name, elevation, fuel, buildings, roads, water, around, km, .. } = levels;
    Grid::new("import").show(ui, |ui| {
        for (label, typed, hint) in [
            ("Elevation", &mut *elevation, "Drop or type a .tif, .asc or .lcp file"),
            ("Fuel", &mut *fuel, "If you have one"),
            ("Buildings", &mut *buildings, "GeoJSON, if you have it"),
            ("Roads", &mut *roads, "GeoJSON, which may be the same file"),
            ("Water", &mut *water, "GeoJSON, which may be the same file"),
            ("Around", &mut *around, "Longitude, latitude, to take only a square there"),
            ("Km", &mut *km, "The side of that square"),
        ] {
            ui.label(label);
            ui.add_sized([330.0, 18.0], TextEdit::singleline(typed).hint_text(hint));
            ui.end_row();
        }
    });
    let square = (!around.trim().is_empty()).then(|| {
        let middle_degrees =
            Square::parse_middle(around).map_err(|cause| format!("Around: {cause}"))?;
        let side_km = Square::parse_side(km).map_err(|cause| format!("Km: {cause}"))?;
        Ok::<_, String>(Square { middle_degrees, side_km })
    });
    let square = square.transpose().inspect_err(|cause| text(ui, printable(cause), 12.5, EMBER));
    let asked = path(elevation).zip(square.ok());
    let is_clicked =
        ui.add_enabled(asked.is_some(), Button::new("Import, and start a level on it")).clicked();
    if let Some((elevation, square)) = asked.filter(|_| is_clicked) {
        let out = folders::new_landscape(name);
        let [fuel, buildings, roads, water] =
            [fuel, buildings, roads, water].map(|typed| path(typed));
        let request =
            Request { elevation, fuel, buildings, roads, water, square, out, ..default() };
        commands.insert_resource(Importing::start(request));
    }
}

fn show(
    mut commands: Commands,
    egui: Res<Egui>,

    mut levels: ResMut<Levels>,
    importing: Option<Res<Importing>>,
) {
    Card::dialog(&egui, "Level editor", 420.0, |ui| {
        ui.horizontal(|ui| {
            ui.label("Name");
            ui.add(TextEdit::singleline(&mut levels.name).char_limit(40).desired_width(220.0));
            if ui.button("Start a new level").clicked() {
                commands.queue(editor::open(folders::new_level(&levels.name)));
            }
        });
        if !IS_BROWSER {
            ui.horizontal(|ui| open_form(ui, &mut commands, &mut levels.file));
        }
        ui.collapsing("Or start from a real landscape", |ui| match &importing {
            Some(importing) => _ = ui.add(ProgressBar::new(importing.progress()).text("Importing")),
            None if IS_BROWSER => _ = ui.label(IMPORT_ELSEWHERE),
            None => import_form(ui, &mut commands, &mut levels),
        });
        ui.separator();
        scroll(ui, 200.0, |ui| {
            for (path, name, has_draft) in &levels.all {
                ui.horizontal(|ui| {
                    if ui.button("Edit").clicked() {
                        commands.queue(editor::open(path.clone()));
                    }
                    if ui.button("Play").clicked() {
                        commands.queue(launcher::mission(&path.display().to_string(), None));
                    }
                    if let Some(transfer) = FileTransfer::AVAILABLE
                        && ui.button("Download").clicked()
                    {
                        transfer.download(path, &format!("{}.toml", name.replace('/', "-")));
                    }
                    ui.add(Label::new(name).truncate());
                });
                if *has_draft {
                    text(ui, HAS_DRAFT, 12.5, EMBER);
                }
            }
            if levels.all.is_empty() {
                ui.label("Your levels appear here once you have started one.");
            }
        });
        if let Some(transfer) = FileTransfer::AVAILABLE {
            note(ui, "They are kept in this browser. Open glTF models here to place them.");
            if wide_button(ui, "Open a level or a model") {
                transfer.pick();
            }
        } else {
            let folder = printable(&folders::levels().display().to_string());
            note(ui, format!("They are kept in {folder}. Put glTF models there to place them."));
        }
        button(ui, &mut commands, "Back", go_back);
    });
}
