//! The methods of [`FireField`] that concern only wild fuel: setting its weather and its clock, and
//! reading when fire arrived. In a field with no fuel models they do nothing.

use std::sync::Arc;
use std::time::Duration;

use super::spread::{Bits, NEVER, PageKey, duration};
use super::wildland::{Wildland, add_wild_materials};
use super::{
    Cell, Conditions, FireField, Flames, Materials, RegionKey, TILE_CELLS, Terrain, TileKey,
};

impl FireField {
    /// An unlit field in which [`Ground::wild`](crate::fire::Ground::wild) burns at the rates of
    /// Rothermel's model. It takes the last four slots of `materials` for that.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// use backburn::fire::*;
    /// use bevy::math::Vec2;
    ///
    /// let grass = FuelModel::from_code(102).unwrap();
    /// let terrain = move |_| Ground::wild(grass, Vec2::ZERO);
    /// let mut field = FireField::with_fuel_models(terrain, Materials::default());
    /// field.set_conditions(Wind::new(3.0, 0.0).into());
    /// field.set_step_duration(Duration::from_secs(10));
    /// field.ignite(Cell::new(0, 0));
    /// for _ in 0..60 {
    ///     field.step(&Weather::default(), 7, None);
    /// }
    /// let minutes = field.arrival(Cell::new(40, 0)).unwrap().as_secs_f32() / 60.0;
    /// let head = grass.head_fire(Wind::new(3.0, 0.0).into(), Vec2::ZERO).unwrap();
    /// assert!((40.0 / minutes / head.metres_per_minute - 1.0).abs() < 0.02);
    /// ```
    pub fn with_fuel_models(terrain: impl Terrain, mut materials: Materials) -> Self {
        add_wild_materials(&mut materials);
        let mut field = Self::with_materials(terrain, materials);
        field.wildland = Some(Wildland::new(Arc::clone(&field.heat.terrain)));
        field
    }

    /// Sets the wind and the moisture for wild fuel. Until you call this, it takes them from the
    /// [`Weather`](super::Weather) of each step. The weather's rain wets it either way.
    ///
    /// Every moving part of the front is timed again, so call it when the weather changes, and not
    /// for each gust.
    pub fn set_conditions(&mut self, conditions: Conditions) {
        self.with_wildland(|wild, heat| {
            (wild.conditions, wild.follows_weather) = (conditions, false);
            wild.apply_conditions(heat);
        });
    }

    /// The conditions that wild fuel burns in, apart from any rain. A field with none has `None`.
    pub fn conditions(&self) -> Option<Conditions> {
        self.wildland.as_ref().map(|wild| wild.conditions)
    }

    /// Sets how much of a real fire's time passes in wild fuel in each step; a sixth of a second
    /// unless set. In steady weather it makes no difference to when fire arrives.
    pub fn set_step_duration(&mut self, step: Duration) {
        self.with_wildland(|wild, _| wild.step_duration = step);
    }

    /// Shows wild fire metre by metre, with heat and flames, within so many tiles of each of these.
    /// It replaces what was asked before, and tiles that are left are freed once they are cold.
    ///
    /// It has no effect on where the fire goes, or when.
    #[doc(alias("LOD", "level of detail"))]
    pub fn keep_fine_near(&mut self, places: impl IntoIterator<Item = (TileKey, u8)>) {
        self.with_wildland(|wild, _| wild.watched = places.into_iter().collect());
    }

    /// The real fire's time that has passed in wild fuel.
    pub fn elapsed(&self) -> Duration {
        duration(self.wildland.as_ref().map_or(0, |wild| wild.spread.now))
    }

    /// Whether that time has reached its limit of 388 days, at which wild fuel spreads no further.
    pub fn is_out_of_time(&self) -> bool {
        self.wildland.as_ref().is_some_and(|wild| wild.clock_time() >= NEVER - 1)
    }

    /// When wild fuel caught here, on the clock of [`elapsed`](Self::elapsed).
    #[doc(alias = "time of arrival")]
    pub fn arrival(&self, cell: Cell) -> Option<Duration> {
        self.wildland.as_ref()?.arrival(cell)
    }

    /// The [`arrival`](Self::arrival) at each of a region's [`middles`](RegionKey::middles).
    pub fn arrivals(&self, region: RegionKey) -> impl Iterator<Item = Option<Duration>> {
        let page =
            self.wildland.as_ref().and_then(|wild| wild.spread.grid.page(PageKey::Coarse(region)));
        (0..TILE_CELLS).map(move |index| page?.arrival(index).map(duration))
    }

    /// The flames with which wild fuel caught here, if it has.
    pub fn flames(&self, cell: Cell) -> Option<Flames> {
        self.wildland.as_ref()?.spread.grid.flames(cell)
    }

    /// The [`flames`](Self::flames) at each of a region's [`middles`](RegionKey::middles).
    pub fn flames_in(&self, region: RegionKey) -> impl Iterator<Item = Option<Flames>> {
        let page =
            self.wildland.as_ref().and_then(|wild| wild.spread.grid.page(PageKey::Coarse(region)));
        (0..TILE_CELLS).map(move |index| page?.flames(index))
    }

    /// Lights the wild fuel here. Unlike [`ignite`](Self::ignite), it leaves a coarse tile coarse, and
    /// so lights all of a coarse cell. That suits a forecast which has no use for single metres.
    pub fn ignite_wild_fuel(&mut self, cell: Cell) {
        self.with_wildland(|wild, heat| wild.light(heat, cell));
    }

    /// Whether any fire or firebrand may still be on its way through wild fuel.
    pub fn is_spreading(&self) -> bool {
        let is_idle =
            |wild: &Wildland| wild.spread.queue.is_empty() && wild.spread.firebrands.is_empty();
        !self.wildland.as_ref().is_none_or(is_idle)
    }

    /// The regions in which wild fuel has burnt, in no order.
    pub fn regions(&self) -> impl Iterator<Item = RegionKey> {
        let pages = self.wildland.iter().flat_map(|wild| wild.spread.grid.pages());
        pages
            .filter(|page| page.arrivals.burnt != Bits::default())
            .filter_map(|page| page.key.region())
    }

    /// The regions whose arrivals may have changed since the last call, in key order.
    pub fn take_changed_regions(&mut self) -> impl Iterator<Item = RegionKey> + use<> {
        self.wildland.as_mut().map(|wild| wild.spread.changed.take()).into_iter().flatten()
    }

    /// The burnt cells from which fire is still spreading through wild fuel, in no order, and some
    /// more than once. A coarse cell is given by its middle.
    #[doc(alias = "perimeter")]
    pub fn front(&mut self) -> Vec<Cell> {
        self.wildland.as_mut().map_or_else(Vec::new, |wild| wild.spread.grid.front())
    }

    /// Burns more of the wild fuel that the steps so far had no time for, if there is any. A step
    /// burns about 2,000 cells at most, and so does this. Call it between steps to share the work
    /// of a very large fire among frames.
    pub fn catch_up(&mut self) {
        self.with_wildland(Wildland::catch_up);
    }

    /// Burns all of that fuel, however long it takes. Call it before each step to keep a fire of
    /// any size on time. Lighting, digging, spraying and a change of weather do so themselves.
    pub fn catch_up_fully(&mut self) {
        self.with_wildland(Wildland::catch_up_fully);
    }
}
