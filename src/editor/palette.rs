//! What can be placed, each with its picture: the level's kinds, and the models in its folder.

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
use crate::view::portrait;
use crate::world::models::{self, Models};
use crate::world::{Catalogue, Placement, ThingKind};

const PICTURE_PIXELS: u32 = 80;
/// The order of the shapes, from what a level needs most.
const FIRST: [ThingKind; 9] = {
    use ThingKind::*;
    [ThatchedHouse, TimberHouse, Barn, Well, Villager, SafeGround, Wall, Fence, Lantern]
};
/// A model whose longest side is outside these metres was made to another scale, and is placed at the third.
const MODEL_METRES: [f32; 3] = [2.5, 60.0, 8.0];

pub struct Entry {
    pub name: String,
    pub placement: Placement,
    /// Or why there is none. It is `None` until it has been drawn.
    pub picture: Option<Result<Arc<RgbaImage>, String>>,
}

#[derive(Resource, Default)]
pub struct Palette {
    pub entries: Vec<Entry>,
    /// Whether there may be more models in the folders below the level's.
    pub is_cut_short: bool,
    /// What the entries were made from.
    sources: Option<(Catalogue, Vec<String>)>,
    changed_at: Option<FileStamp>,
    drawing: Option<(usize, Task<Result<(Placement, RgbaImage), String>>)>,
}

pub(super) fn plugin(app: &mut App) {
    let is_due = on_real_timer(Duration::from_secs(2)).or_else(state_changed::<Mode>);
    let systems = (list.run_if(is_due), draw_next).chain().run_if(in_state(Mode::Editing));
    app.init_resource::<Palette>().add_systems(Update, systems);
}

fn list(editor: Res<Editor>, mut palette: ResMut<Palette>) {
    let catalogue = &editor.document.store().blueprint().catalogue;
    let ModelFiles { names: files, is_cut_short } = editor.document.folder().models();
    let changed_at = editor.document.folder().stamp("");
    palette.is_cut_short = is_cut_short;
    if std::mem::replace(&mut palette.changed_at, changed_at) != changed_at {
        // A file that a model lacked may have come.
        palette
            .entries
            .iter_mut()
            .for_each(|entry| _ = entry.picture.take_if(|picture| picture.is_err()));
    }
    // Another level may have other models of the same names.
    palette.sources.take_if(|_| editor.is_added());
    if palette.sources.as_ref().is_some_and(|known| (&known.0, &known.1) == (catalogue, &files)) {
        return;
    }
    let mut kinds: Vec<_> = catalogue
        .kinds()
        .iter()
        .filter(|(_, kind)| kind.shape != Some(ThingKind::Model) || kind.model.is_some())
        .collect();
    kinds.sort_by_key(|(name, kind)| {
        (
            FIRST.iter().position(|shape| kind.shape == Some(*shape)).unwrap_or(FIRST.len()),
            kind.shape.map(|shape| shape as u8),
            name.len(),
        )
    });
    // Some names are only other words for a kind.
    kinds.dedup_by_key(|(_, kind)| *kind);
    let kinds = kinds
        .into_iter()
        .map(|(name, _)| (name.replace('-', " "), Placement::new(name, DVec2::ZERO)));
    let models = files
        .iter()
        .map(|file| (file.clone(), Placement { model: Some(file.clone()), ..default() }));
    let entry = |(name, placement): (String, Placement)| {
        let picture =
            placement.kind.is_some().then(|| draw(catalogue, editor.document.folder(), &placement));
        Entry {
            name: printable(&name),
            placement,
            picture: picture.map(|drawn| drawn.map(|(_, picture)| Arc::new(picture))),
        }
    };
    let entries = kinds.chain(models).map(entry).collect();
    *palette = Palette {
        entries,
        is_cut_short,
        sources: Some((catalogue.clone(), files)),
        changed_at,
        drawing: None,
    };
}

fn draw_next(editor: Res<Editor>, palette: ResMut<Palette>) {
    let Palette { entries, sources, drawing, .. } = palette.into_inner();
    if let Some((index, drawn)) =
        drawing.as_mut().and_then(|(index, task)| Some((*index, check_ready(task)?)))
    {
        let entry = &mut entries[index];
        entry.picture =
            Some(drawn.map_err(|cause| printable(&cause)).map(|(placement, picture)| {
                entry.placement = placement;
                Arc::new(picture)
            }));
        *drawing = None;
    }
    let next =
        entries.iter().position(|entry| entry.picture.is_none()).filter(|_| drawing.is_none());
    if let Some((index, (catalogue, _))) = next.zip(sources.as_ref()) {
        let (catalogue, folder, placement) =
            (catalogue.clone(), editor.document.folder().clone(), entries[index].placement.clone());
        *drawing = Some((
            index,
            AsyncComputeTaskPool::get().spawn(async move { draw(&catalogue, &folder, &placement) }),
        ));
    }
}

/// With the placement at a scale that suits its model.
fn draw(
    catalogue: &Catalogue,
    folder: &LevelFolder,
    placement: &Placement,
) -> Result<(Placement, RgbaImage), String> {
    let (mut placement, mut models) = (placement.clone(), Models::default());
    if let Some(name) = catalogue.kind_of(&placement).map_err(|flaw| flaw.cause)?.model {
        let model = models::bake(folder, &name)?;
        let longest = model.metres.max_element();
        // Two figures are enough, and read well in the file.
        let scale = format!("{:.1e}", MODEL_METRES[2] / longest).parse().ok().map(Within::nearest);
        placement.scale = scale.filter(|_| !(MODEL_METRES[0]..MODEL_METRES[1]).contains(&longest));
        models.0.insert(name, Arc::new(model));
    }
    let thing = catalogue.place(&placement, &models).map_err(|flaw| flaw.cause)?.thing;
    Ok((placement, portrait(&thing, &models, PICTURE_PIXELS)))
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
