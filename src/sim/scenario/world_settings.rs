//! The scenario's keys for what stands where: the ground, and what the level lays and places on it.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::world::landscape::Landscape;
use crate::world::models::Models;
use crate::world::{
    Blueprint, BlueprintSource, Catalogue, Cover, Kind, Layout, Placement, SpreadModels, Stroke,
    StrokeKind,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct WorldSettings {
    pub home_village: bool,
    pub landscape: Option<String>,
    #[serde(skip_serializing_if = "SpreadModels::is_default")]
    pub spread: SpreadModels,
    pub groups: Vec<String>,
    pub filters: Vec<String>,
    pub kinds: BTreeMap<String, Kind>,
    pub sculpt: Vec<Stroke>,
    pub paint: Vec<Stroke>,
    pub water: Vec<Stroke>,
    pub road: Vec<Stroke>,
    pub village: Vec<Layout>,
    pub place: Vec<Placement>,
    /// The kinds and groups that its own are added to.
    #[serde(skip)]
    pub catalogue: Arc<Catalogue>,
    #[serde(skip)]
    pub models: Models,
    /// What `landscape` names, once it has been opened.
    #[serde(skip)]
    pub ground: Option<Arc<Landscape>>,
}

impl Default for WorldSettings {
    fn default() -> Self {
        Self {
            home_village: true,
            landscape: None,
            spread: SpreadModels::default(),
            groups: Vec::new(),
            filters: Vec::new(),
            kinds: BTreeMap::new(),
            sculpt: Vec::new(),
            paint: Vec::new(),
            water: Vec::new(),
            road: Vec::new(),
            village: Vec::new(),
            place: Vec::new(),
            catalogue: Arc::clone(Catalogue::bundled()),
            models: Models::default(),
            ground: None,
        }
    }
}

impl WorldSettings {
    pub fn strokes(&mut self, kind: StrokeKind) -> &mut Vec<Stroke> {
        [&mut self.sculpt, &mut self.paint, &mut self.water, &mut self.road]
            .into_iter()
            .nth(kind as usize)
            .expect("each has a list")
    }

    /// Each stroke that lays a cover, with that cover, in the order in which they are laid.
    pub fn painted_strokes(&self) -> impl Iterator<Item = (Cover, &Stroke)> {
        let lists =
            [(&self.paint, Cover::Grass), (&self.water, Cover::Water), (&self.road, Cover::Road)];
        lists.into_iter().flat_map(|(list, usual)| {
            list.iter().map(move |stroke| (stroke.cover.unwrap_or(usual), stroke))
        })
    }

    pub fn blueprint(&self, seed: u64) -> Blueprint {
        Blueprint::new(BlueprintSource {
            seed,
            has_home: self.home_village,
            landscape: self.ground.as_ref(),
            spread: self.spread,
            catalogue: &self.catalogue,
            groups: &self.groups,
            filters: &self.filters,
            kinds: &self.kinds,
            models: &self.models,
            strokes: [&self.sculpt, &self.paint, &self.water, &self.road],
            layouts: &self.village,
            placements: &self.place,
        })
    }

    /// The same, with every kind and group of the catalogue written out.
    pub(super) fn spelt_out(&self) -> Self {
        let all = self.catalogue.with(&self.groups, &self.filters, &self.kinds);
        let all = all.as_ref().unwrap_or(&self.catalogue);
        let (groups, filters, kinds) =
            (all.group_names().to_vec(), all.rules(), all.kinds().clone());
        Self { groups, filters, kinds, ..self.clone() }
    }
}
