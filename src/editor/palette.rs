//! The list of things that the place tool offers, each with a thumbnail: the level's kinds, and the
//! glTF models in its folder. Models are slow to bake, so their thumbnails are drawn one at a time
//! in the background.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use bevy::math::DVec2;
use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};
use bevy::time::common_conditions::on_real_timer;
use image::RgbaImage;

use super::state::Editor;
use crate::files::toml_file::Within;
use crate::files::{FileStamp, LevelFolder, ModelFiles, printable};
use crate::play::Mode;
use crate::view::thumbnail;
use crate::world::models::{self, Models};
use crate::world::{Catalogue, Placement, ThingKind};

const PICTURE_PIXELS: u32 = 80;
/// These shapes come first, since a level needs them most.
const FIRST: [ThingKind; 9] = {
    use ThingKind::*;
    [ThatchedHouse, TimberHouse, Barn, Well, Villager, SafeGround, Wall, Fence, Lantern]
};
/// A model whose longest side is outside this range was made in other units.
const PLAUSIBLE_METRES: Range<f32> = 2.5..60.0;
/// Such a model is scaled to this length.
const RESCALED_METRES: f32 = 8.0;

type Drawn = Result<(Placement, Arc<RgbaImage>), String>;

pub struct PaletteEntry {
    pub name: String,
    pub placement: Placement,
    /// The thumbnail, or why there is none. It is `None` until it has been drawn.
    pub picture: Option<Result<Arc<RgbaImage>, String>>,
}

#[derive(Resource, Default)]
pub struct Palette {
    pub entries: Vec<PaletteEntry>,
    /// Whether there may be more models in the folders below the level's.
    pub is_cut_short: bool,
    /// What the entries were made from.
    sources: Option<(Catalogue, Vec<String>)>,
    changed_at: Option<FileStamp>,
    /// The index of the entry whose thumbnail is being drawn, and that task.
    drawing: Option<(usize, Task<Drawn>)>,
}

pub(super) fn plugin(app: &mut App) {
    let is_due = on_real_timer(Duration::from_secs(2)).or_else(state_changed::<Mode>);
    let systems = (list.run_if(is_due), draw_next).chain().run_if(in_state(Mode::Editing));
    app.init_resource::<Palette>().add_systems(Update, systems);
}

/// Makes the entries again if the level's kinds or model files have changed.
fn list(editor: Res<Editor>, mut palette: ResMut<Palette>) {
    let catalogue = &editor.document.store().blueprint().catalogue;
    let ModelFiles { names: files, is_cut_short } = editor.document.folder().models();
    let changed_at = editor.document.folder().stamp("");
    palette.is_cut_short = is_cut_short;
    if std::mem::replace(&mut palette.changed_at, changed_at) != changed_at {
        // A file that a model lacked may have come.
        for entry in &mut palette.entries {
            entry.picture.take_if(|picture| picture.is_err());
        }
    }
    // Another level may have other models of the same names.
    palette.sources.take_if(|_| editor.is_added());
    if palette.sources.as_ref().is_some_and(|known| (&known.0, &known.1) == (catalogue, &files)) {
        return;
    }
    let mut kinds: Vec<_> = catalogue.kinds().iter().collect();
    kinds.retain(|(_, kind)| kind.shape != Some(ThingKind::Model) || kind.model.is_some());
    kinds.sort_by_key(|(name, kind)| {
        let rank = FIRST.iter().position(|shape| kind.shape == Some(*shape));
        (rank.unwrap_or(FIRST.len()), kind.shape.map(|shape| shape as u8), name.len())
    });
    // Some names are only synonyms, and the shortest is kept.
    kinds.dedup_by_key(|(_, kind)| *kind);
    let kinds = kinds.into_iter().map(|(name, _)| {
        let placement = Placement::new(name, DVec2::ZERO);
        let picture = Some(draw(catalogue, editor.document.folder(), &placement).map(|it| it.1));
        PaletteEntry { name: printable(&name.replace('-', " ")), placement, picture }
    });
    let models = files.iter().map(|file| {
        let placement = Placement { model: Some(file.clone()), ..default() };
        PaletteEntry { name: printable(file), placement, picture: None }
    });
    palette.entries = kinds.chain(models).collect();
    (palette.sources, palette.drawing) = (Some((catalogue.clone(), files)), None);
}

fn draw_next(editor: Res<Editor>, palette: ResMut<Palette>) {
    let Palette { entries, sources, drawing, .. } = palette.into_inner();
    if let Some((index, task)) = drawing {
        let Some(drawn) = check_ready(task) else { return };
        let entry = &mut entries[*index];
        if let Ok((scaled, _)) = &drawn {
            entry.placement.clone_from(scaled);
        }
        entry.picture = Some(drawn.map(|(_, picture)| picture).map_err(|cause| printable(&cause)));
    }
    let next = entries.iter().position(|entry| entry.picture.is_none());
    *drawing = next.zip(sources.as_ref()).map(|(index, (catalogue, _))| {
        let (catalogue, folder) = (catalogue.clone(), editor.document.folder().clone());
        let placement = entries[index].placement.clone();
        let work = async move { draw(&catalogue, &folder, &placement) };
        (index, AsyncComputeTaskPool::get().spawn(work))
    });
}

/// Draws a thumbnail. It also returns the placement, at a scale that suits its model.
fn draw(catalogue: &Catalogue, folder: &LevelFolder, placement: &Placement) -> Drawn {
    let (mut placement, mut models) = (placement.clone(), Models::default());
    if let Some(name) = catalogue.kind_of(&placement).map_err(|flaw| flaw.cause)?.model {
        let model = models::bake(folder, &name)?;
        let longest = model.metres.max_element();
        // Two significant figures are enough, and read well in the file.
        let scale = format!("{:.1e}", RESCALED_METRES / longest).parse().ok().map(Within::nearest);
        placement.scale = scale.filter(|_| !PLAUSIBLE_METRES.contains(&longest));
        models.0.insert(name, Arc::new(model));
    }
    let thing = catalogue.place(&placement, &models).map_err(|flaw| flaw.cause)?.thing;
    Ok((placement, Arc::new(thumbnail(&thing, &models, PICTURE_PIXELS))))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::editor::storage::LevelFile;
    use crate::world::models::tests::shed;

    /// Edits a new level beside a model of this size, and gives the scale that the palette offers.
    fn offered_scale(app: &mut App, metres: f64) -> Option<f64> {
        let folder = tempfile::tempdir().unwrap();
        let [level, draft, model] =
            ["a.toml", "draft", "shed.gltf"].map(|name| folder.path().join(name));
        let scale = [metres / 2.0; 3];
        std::fs::write(model, shed(json!({ "mesh": 0, "scale": scale })).to_string()).unwrap();
        let (file, document) =
            LevelFile::open(&level, draft, Arc::clone(Catalogue::bundled())).unwrap();
        app.insert_resource(Editor::new(file, document)).update();
        while app.world().resource::<Palette>().drawing.is_some() {
            app.update();
        }
        app.world_mut().remove_resource::<Editor>();
        let entry = app.world().resource::<Palette>().entries.last().unwrap();
        assert!(entry.name == "shed.gltf" && matches!(entry.picture, Some(Ok(_))));
        entry.placement.scale.map(|scale| scale.0)
    }

    #[test]
    fn another_level_offers_its_own_model_of_the_same_name() {
        let mut app = App::new();
        app.add_plugins(TaskPoolPlugin::default())
            .init_resource::<Palette>()
            .add_systems(Update, (list, draw_next).chain());
        assert_eq!(offered_scale(&mut app, 80.0), Some(0.1));
        assert_eq!(offered_scale(&mut app, 2.0), Some(4.0));
    }
}
