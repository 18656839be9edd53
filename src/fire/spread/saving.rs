//! The part of a saved field that is its wild fuel. `docs/fire.md` has the layout.

use std::array::from_fn;
use std::cmp::Reverse;
use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::Duration;

use super::conditions::{Conditions, Rates};
use super::fan::MAX_LINE;
use super::front::Runner;
use super::fuel_model::FuelModel;
use super::grid::{Arrivals, Bits, COARSE_METRES, Grid, NEVER, Page, PageKey, RegionKey, Time};
use super::pace::{MAX_SLOPE, Plot};
use super::wildland::Wildland;
use crate::fire::summed::{FireLoadError, MAX_NUMBER, Summed};
use crate::fire::{Cell, TILE_CELLS, TILE_SIDE, Terrain, TileKey, Wind};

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
    Ok(())
}

fn take_page(data: &mut Summed<impl Read>) -> Result<Page, FireLoadError> {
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
    let plots = from_fn(|n| Plot {
        fuel: FuelModel::from_code(codes[n]),
        gradient: slopes
            .each_ref()
            .map(|slope| slope[n].cast_signed().clamp(-MAX_SLOPE, MAX_SLOPE)),
    });
    Ok(Page { key, arrivals: Arc::new(arrivals), plots: Arc::new(plots) })
}

impl Wildland {
    pub fn save(&self, out: &mut Summed<impl Write>) -> io::Result<()> {
        let Self { spread, step, due, watched } = self;
        let Conditions { wind, dead_moisture_permille, live_moisture_permille } =
            spread.rates.conditions;
        out.put_words([wind.x as u64, wind.z as u64])?;
        out.put_words([dead_moisture_permille, live_moisture_permille].map(u64::from))?;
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

    pub fn load(
        terrain: Arc<dyn Terrain>,
        data: &mut Summed<impl Read>,
    ) -> Result<Self, FireLoadError> {
        let mut wild = Self::new(Arc::clone(&terrain));
        let (x, z) = data.place(1 << 15)?;
        wild.spread.rates = Arc::new(Rates::new(Conditions {
            wind: Wind { x: x as i16, z: z as i16 },
            dead_moisture_permille: data.count(u16::MAX.into())? as u16,
            live_moisture_permille: data.count(u16::MAX.into())? as u16,
        }));
        for time in [&mut wild.step, &mut wild.due] {
            *time = Duration::from_nanos(data.count(MAX_NUMBER)?);
        }
        wild.spread.now = data.count(wild.until().into())? as Time;
        let Self { spread, watched, .. } = &mut wild;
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
            pages.push(take_page(data)?);
        }
        let regions = pages
            .iter()
            .filter_map(|page| if let PageKey::Coarse(key) = page.key { Some(key) } else { None });
        spread.changed = regions.collect();
        spread.grid = Grid::new(terrain, pages);
        Ok(wild)
    }
}
