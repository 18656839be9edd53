//! Reads buildings, roads and water from GeoJSON, and turns them into a level's entries.
//!
//! `geojson` reads a file into features whose points are in the landscape's metres, and `tags` says
//! what OpenStreetMap's and Microsoft's properties mean. `buildings` fits a house to each footprint.
//! `roads` and `water` make brush strokes, by way of `lines`. A lake is also written into the fuel.

mod buildings;
mod geojson;
mod lines;
mod roads;
mod tags;
mod water;

use super::layers::Layers;
use super::request::Request;
use crate::files::BadInput;
use crate::world::{Placement, Stroke};

/// What the files of a request put on the land.
#[derive(Default)]
pub(super) struct Town {
    pub buildings: Vec<Placement>,
    pub roads: Vec<Stroke>,
    pub water: Vec<Stroke>,
}

impl Town {
    pub fn read(
        request: &Request,
        layers: &mut Layers,
        notes: &mut Vec<String>,
    ) -> Result<Self, BadInput> {
        let (mut town, Layers { survey, fuels, .. }) = (Self::default(), layers);
        if let Some(path) = &request.buildings {
            town.buildings =
                geojson::read(path, tags::Theme::Buildings, survey, notes, |feature| {
                    buildings::houses(feature, survey)
                })?;
        }
        if let Some(path) = &request.roads {
            town.roads = geojson::read(path, tags::Theme::Roads, survey, notes, |feature| {
                roads::strokes(feature, survey)
            })?;
        }
        if let Some(path) = &request.water {
            town.water = geojson::read(path, tags::Theme::Water, survey, notes, |feature| {
                water::strokes(feature, survey, fuels)
            })?;
        }
        Ok(town)
    }
}
