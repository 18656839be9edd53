//! Writes the results of `odds`: three GeoTIFFs, a picture, and the buildings as GeoJSON.

use std::path::{Path, PathBuf};

use bevy::math::{DVec2, uvec2};
use serde_json::{Value, json};

use super::checks::check_replaceable;
use super::grid::{Grid, Values};
use super::grid_file::GridFile;
use super::picture::{check_picture_path, save_png};
use super::seal::Seal;
use crate::files::BadInput;
use crate::import::map_marks;
use crate::odds::{DISCLAIMER, Odds, Study, Tally};
use crate::platform::storage::write_atomically;
use crate::sim::Scenario;
use crate::view::maps::MapSheet;
use crate::world::landscape::Survey;

/// The picture shows this much round all that has burnt.
const MARGIN_METRES: f64 = 400.0;

pub struct OddsFolder<'a>(pub &'a Path);

fn grid_file(path: &Path) -> GridFile<'_> {
    GridFile { path, what: "GeoTIFF" }
}

/// A grid of what `value` makes of each cell's tally. A cell with no fuel of its own never burns.
fn grid<T>(study: &Study, odds: &Odds, value: impl Fn(Tally) -> Option<T> + Copy) -> Grid
where
    Values: FromIterator<Option<T>>,
{
    let survey = &study.landscape.survey;
    let row = |row: u32| {
        let (places, mut has_fuel) = (
            (0..survey.columns).map(move |column| survey.place_of(uvec2(column, row))),
            study.fuel.fuel_finder(),
        );
        places.map(move |place| {
            value(
                Some(odds.at(place))
                    .filter(|tally| tally.fires > 0 && has_fuel(place))
                    .unwrap_or_default(),
            )
        })
    };
    Grid::on_source(survey, (0..survey.rows).flat_map(row).collect())
}

/// In longitude and latitude, or else in the source's own coordinates.
fn position(survey: &Survey, at: DVec2) -> [f64; 2] {
    let in_source = || {
        let cells = (at + survey.metres() / 2.0) / DVec2::from(survey.cell_metres);
        DVec2::from(survey.source_corner)
            + cells * DVec2::from(survey.source_cell) * DVec2::new(1.0, -1.0)
    };
    ((survey.degrees_at(at).unwrap_or_else(in_source) * 1e7).round() / 1e7).into()
}

fn buildings(level: &Scenario, study: &Study, odds: &Odds) -> Value {
    // The level's own placements come first among its things, and a village's have no names.
    let names = level
        .world
        .place
        .iter()
        .map(|placement| placement.name.as_ref())
        .chain(std::iter::repeat(None));
    let houses = study
        .store
        .blueprint()
        .placed
        .iter()
        .zip(names)
        .filter(|(placed, _)| placed.thing.traits.counts);
    let features = houses.zip(&odds.houses).map(|((house, name), tally)| {
        let corners = house.corners();
        let ring: Vec<_> = corners
            .iter()
            .chain(&corners[..1])
            .map(|at| position(&study.landscape.survey, *at))
            .collect();
        let chance = (f64::from(odds.chance(*tally)) * 1e6).round() / 1e6;
        json!({
            "type": "Feature",
            "properties": { "name": name, "chance": chance, "mean_arrival_s": tally.mean_second() },
            "geometry": { "type": "Polygon", "coordinates": [ring] },
        })
    });
    json!({ "type": "FeatureCollection", "description": DISCLAIMER, "features": Value::from_iter(features) })
}

impl OddsFolder<'_> {
    fn paths(&self) -> [PathBuf; 5] {
        ["burn.tif", "arrival.tif", "flames.tif", "burn.png", "buildings.geojson"]
            .map(|name| self.0.join(name))
    }

    /// Makes the folder, and checks that nothing of the user's is in the way.
    pub fn prepare(&self) -> Result<(), BadInput> {
        std::fs::create_dir_all(self.0).map_err(|error| {
            BadInput::in_file(self.0, format!("cannot make this folder: {error}"))
        })?;
        let [grids @ .., picture, buildings] = self.paths();
        grids.iter().try_for_each(|path| grid_file(path).check())?;
        check_picture_path(&picture)?;
        check_replaceable(&buildings, "list of buildings", || Seal::Text.is_on(&buildings))
    }

    pub fn save(
        &self,
        level: &Scenario,
        study: &Study,
        odds: &Odds,
        hours: f64,
    ) -> Result<(), BadInput> {
        self.prepare()?;
        let [burn, arrival, flames, picture, list] = self.paths();
        grid_file(&burn).save(Ok(grid(study, odds, |tally| Some(odds.chance(tally)))))?;
        grid_file(&arrival).save(Ok(grid(study, odds, Tally::mean_second)))?;
        grid_file(&flames).save(Ok(grid(study, odds, Tally::mean_flame_metres)))?;

        let text = Seal::Text.put_on(buildings(level, study, odds).to_string().into_bytes());
        write_atomically(&list, &text)
            .map_err(|error| BadInput::in_file(&list, format!("it cannot be written: {error}")))?;

        let (blueprint, edge) = (study.store.blueprint(), study.landscape.survey.metres() / 2.0);
        let with_house = |[least, most]: [DVec2; 2], at: DVec2| [least.min(at), most.max(at)];
        let shown = blueprint
            .houses()
            .map(|house| house.centre())
            .fold(odds.bounds().unwrap_or([-edge, edge]), with_house);
        let corners = [(shown[0] - MARGIN_METRES).max(-edge), (shown[1] + MARGIN_METRES).min(edge)];
        let caption = format!("Chance of burning within {hours} h, in {} fires", odds.fires);
        save_png(
            &MapSheet { marks: map_marks(level), blueprint, corners, odds: Some((odds, caption)) }
                .draw(),
            &picture,
        )
    }
}
