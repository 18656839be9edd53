//! The part of a saved field that is its wild fuel. `docs/fire.md` has the layout.

use std::array::from_fn;
use std::cmp::Reverse;
use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::Duration;

use super::conditions::{Conditions, Rates, WindHeight};
use super::fan::MAX_LINE;
use super::front::Runner;
use super::fuel_model::FuelModel;
use super::grid::{Arrivals, Bits, COARSE_METRES, Grid, NEVER, Page, PageKey, RegionKey, Time};
use super::pace::{MAX_SLOPE, Plot};
use super::shelter::Shelter;
use super::wildland::Wildland;
use crate::fire::summed::{FireLoadError, MAX_NUMBER, Summed};
use crate::fire::{Cell, FireField, TILE_CELLS, TILE_SIDE, TileKey, Wind};

/// A place in tiles or regions is no further out than this.
const MAX_PAGE: u64 = MAX_NUMBER / (TILE_SIDE as u64 * COARSE_METRES as u64);

fn put_page(out: &mut Summed<impl Write>, page: &Page) -> io::Result<()> {
    out.put_words(match page.key {
        PageKey::Fine(TileKey { x, z }) => [x as u64, z as u64, 0],
        PageKey::Coarse(RegionKey { x, z }) => [x as u64, z as u64, 1],
    })?;
    let Arrivals { times, burnt, refined } = &*page.arrivals;
    for numbers in [&times[..], &burnt.0, &refined.0] {
        out.put(&numbers.iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<_>>())?;
    }
    out.put(&page.plots.map(|plot| plot.fuel.map_or(0, FuelModel::code)))?;
    for axis in 0..2 {
        out.put(page.plots.map(|plot| plot.gradient[axis].to_le_bytes()).as_flattened())?;
    }
    out.put(page.plots.map(|plot| plot.shelter.0.to_le_bytes()).as_flattened())
}

fn take_page(version: u64, data: &mut Summed<impl Read>) -> Result<Page, FireLoadError> {
    fn numbers<const N: usize>(bytes: &[u8]) -> [u32; N] {
        from_fn(|n| u32::from_le_bytes(bytes.as_chunks().0[n]))
    }
    let key = match (data.place(MAX_PAGE)?, data.count(1)?) {
        ((x, z), 0) => PageKey::Fine(TileKey { x, z }),
        ((x, z), _) => PageKey::Coarse(RegionKey { x, z }),
    };
    let times = numbers(&data.take::<{ 4 * TILE_CELLS }>()?);
    let mut bits = || data.take::<{ 4 * TILE_SIDE }>().map(|bytes| Bits(numbers(&bytes)));
    let arrivals = Arrivals { times, burnt: bits()?, refined: bits()? };
    let (codes, slopes) = (data.take::<TILE_CELLS>()?, [data.plane()?, data.plane()?]);
    let shelters = if version > 2 { data.plane()? } else { [0; TILE_CELLS] };
    let plots = from_fn(|n| Plot {
        shelter: Shelter(shelters[n]),
        fuel: FuelModel::from_code(codes[n]),
        gradient: slopes
            .each_ref()
            .map(|slope| slope[n].cast_signed().clamp(-MAX_SLOPE, MAX_SLOPE)),
    });
    Ok(Page { key, arrivals: Arc::new(arrivals), plots: Arc::new(plots) })
}

impl Wildland {
    pub fn save(&self, out: &mut Summed<impl Write>) -> io::Result<()> {
        let Self { spread, step, due, watched, worked, conditions, follows_weather, rain_percent } =
            self;
        let Conditions { wind, dead_moisture_permille, live_moisture_permille, .. } = *conditions;
        out.put_words([wind.x as u64, wind.z as u64])?;
        out.put_words([dead_moisture_permille, live_moisture_permille].map(u64::from))?;
        let herbaceous = conditions.herbaceous_moisture_permille;
        out.put_words([herbaceous.map_or(0, |permille| u64::from(permille) + 1)])?;
        let is_forecast = conditions.wind_height == WindHeight::TenMetres;
        out.put_words([is_forecast.into(), (*follows_weather).into(), (*rain_percent).into()])?;
        out.put_words([worked.len() as u64])?;
        worked.iter().try_for_each(|key| out.put_words([key.x as u64, key.z as u64]))?;
        out.put_words([step, due].map(|time| time.as_nanos().min(MAX_NUMBER.into()) as u64))?;
        out.put_words([spread.now.into(), spread.square_metres_burnt, watched.len() as u64])?;
        for (key, radius) in watched {
            out.put_words([key.x as u64, key.z as u64, (*radius).into()])?;
        }
        let runners = spread.runners.clone().into_sorted_vec();
        out.put_words([runners.len() as u64])?;
        for Reverse(Runner { time, to, along, is_leap }) in runners.into_iter().rev() {
            out.put_words([to.x, to.z, along[0].into(), along[1].into()].map(i64::cast_unsigned))?;
            out.put_words([time.into(), is_leap.into()])?;
        }
        let mut pages: Vec<&Page> = spread.grid.pages().iter().collect();
        pages.sort_unstable_by_key(|page| page.key);
        out.put_words([pages.len() as u64])?;
        pages.into_iter().try_for_each(|page| put_page(out, page))
    }

    /// Version 2 has less of the weather, and always goes by the conditions that it was given.
    fn load_weather(
        &mut self,
        version: u64,
        data: &mut Summed<impl Read>,
    ) -> Result<(), FireLoadError> {
        let (x, z) = data.place(1 << 15)?;
        let conditions = &mut self.conditions;
        conditions.wind = Wind { x: x as i16, z: z as i16 };
        conditions.dead_moisture_permille = data.count(u16::MAX.into())? as u16;
        conditions.live_moisture_permille = data.count(u16::MAX.into())? as u16;
        self.follows_weather = false;
        if version > 2 {
            let herbaceous = data.count(1 << u16::BITS)?.checked_sub(1);
            conditions.herbaceous_moisture_permille = herbaceous.map(|permille| permille as u16);
            conditions.wind_height =
                [WindHeight::Midflame, WindHeight::TenMetres][data.count(1)? as usize];
            self.follows_weather = data.count(1)? == 1;
            self.rain_percent = data.count(u8::MAX.into())? as u8;
        }
        self.spread.rates = Arc::new(Rates::new(conditions.in_rain(self.rain_percent)));
        Ok(())
    }

    /// `field` holds all that came before it in the data.
    pub fn load(
        field: &FireField,
        version: u64,
        data: &mut Summed<impl Read>,
    ) -> Result<Self, FireLoadError> {
        let terrain = Arc::clone(&field.terrain);
        let mut wild = Self::new(Arc::clone(&terrain));
        wild.load_weather(version, data)?;
        for _ in 0..if version > 2 { data.word()? } else { 0 } {
            let (x, z) = data.place(MAX_PAGE)?;
            wild.worked.insert(TileKey { x, z });
        }
        for time in [&mut wild.step, &mut wild.due] {
            *time = Duration::from_nanos(data.count(MAX_NUMBER)?);
        }
        wild.spread.now = data.count(wild.until().into())? as Time;
        let Self { spread, watched, worked, .. } = &mut wild;
        spread.square_metres_burnt = data.count(MAX_NUMBER)?;
        for _ in 0..data.word()? {
            let (x, z) = data.place(MAX_PAGE)?;
            watched.insert((TileKey { x, z }, data.count(u8::MAX.into())? as u8));
        }
        for _ in 0..data.word()? {
            let (x, z) = data.place(MAX_NUMBER)?;
            let along = data.place((MAX_LINE as u64 + 1) * COARSE_METRES as u64)?;
            let (time, is_leap) = (data.count(NEVER.into())? as Time, data.count(1)? == 1);
            let (time, along) = (time.max(spread.now), [along.0 as i16, along.1 as i16]);
            spread.runners.push(Reverse(Runner { time, to: Cell::new(x, z), along, is_leap }));
        }
        let mut pages = Vec::new();
        for _ in 0..data.word()? {
            pages.push(take_page(version, data)?);
        }
        let regions = pages
            .iter()
            .filter_map(|page| if let PageKey::Coarse(key) = page.key { Some(key) } else { None });
        spread.changed.extend(regions);
        spread.grid = Grid::new(terrain, pages);
        if version == 2 {
            // It does not say which of its fine tiles were dug or sprayed.
            worked.extend(
                field.tiles().filter(|key| spread.grid.page(PageKey::Fine(*key)).is_some()),
            );
        }
        Ok(wild)
    }
}
