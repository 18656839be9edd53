//! Saves and loads the wild fuel of a field: its weather, its clock, the fire that is on its way,
//! and its pages of arrival times.

use std::array::from_fn;
use std::cmp::Reverse;
use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::Duration;

use super::checksum::{Checksummed, FireLoadError, MAX_NUMBER};
use crate::fire::behaviour::{CrownFuel, MAX_SLOPE, Rates, WildGround, WindAdjustment};
use crate::fire::heat::HeatLayer;
use crate::fire::spread::{
    Arrival, ArrivalTimes, Bits, Firebrand, Grid, MAX_LINE, NEVER, Page, PageKey, Time,
};
use crate::fire::wildland::Wildland;
use crate::fire::{COARSE_METRES, Cell, FuelModel, RegionKey, TILE_CELLS, TILE_SIDE, TileKey};
use crate::fire::{FireType, Flames, TerrainWind, Wind, WindHeight};

/// No tile or region is further out than this, so none of its cells is beyond [`MAX_NUMBER`].
const MAX_PAGE: u64 = MAX_NUMBER / (TILE_SIDE as u64 * COARSE_METRES as u64);
/// A field with no fuel models has this word in place of all its wild fuel. Any other field has
/// its wind there, which is never so strong.
const NO_WILD_FUEL: i64 = i64::MIN;

pub(super) fn write_wild_fuel(
    out: &mut Checksummed<impl Write>,
    wild: Option<&Wildland>,
) -> io::Result<()> {
    let Some(wild) = wild else { return out.write_words([NO_WILD_FUEL as u64]) };
    let Wildland { spread, conditions, edited, watched, .. } = wild;
    let moistures = [conditions.dead_moisture_permille, conditions.live_moisture_permille];
    let herbaceous = conditions.herbaceous_moisture_permille;
    let is_forecast = conditions.wind_height == WindHeight::TenMetres;
    out.write_words([conditions.wind.x as u64, conditions.wind.z as u64])?;
    out.write_words(moistures.map(u64::from))?;
    out.write_words([herbaceous.map_or(0, |permille| u64::from(permille) + 1)])?;
    out.write_words([is_forecast.into(), wild.follows_weather.into(), wild.rain_percent.into()])?;
    out.write_words([conditions.foliar_moisture_permille.into(), conditions.spotting.into()])?;

    out.write_words([edited.len() as u64])?;
    edited.iter().try_for_each(|key| out.write_words([key.x as u64, key.z as u64]))?;

    let nanoseconds = |time: Duration| time.as_nanos().min(MAX_NUMBER.into()) as u64;
    out.write_words([wild.step_duration, wild.clock].map(nanoseconds))?;
    out.write_words([spread.now.into(), spread.square_metres_burnt, watched.len() as u64])?;
    for (key, radius) in watched {
        out.write_words([key.x as u64, key.z as u64, (*radius).into()])?;
    }

    let queue = spread.queue.clone().into_sorted_vec();
    out.write_words([queue.len() as u64])?;
    for Reverse(Arrival { time, to, along, is_leap }) in queue.into_iter().rev() {
        out.write_words([to.x, to.z, along[0].into(), along[1].into()].map(i64::cast_unsigned))?;
        out.write_words([time.into(), is_leap.into()])?;
    }

    let firebrands = spread.firebrands.clone().into_sorted_vec();
    out.write_words([spread.seed, firebrands.len() as u64])?;
    for Reverse(Firebrand { time, to }) in firebrands.into_iter().rev() {
        out.write_words([to.x.cast_unsigned(), to.z.cast_unsigned(), time.into()])?;
    }

    let mut pages: Vec<&Page> = spread.grid.pages().iter().collect();
    pages.sort_unstable_by_key(|page| page.key);
    out.write_words([pages.len() as u64])?;
    pages.into_iter().try_for_each(|page| write_page(out, page))
}

fn write_page(out: &mut Checksummed<impl Write>, page: &Page) -> io::Result<()> {
    out.write_words(match page.key {
        PageKey::Fine(TileKey { x, z }) => [x as u64, z as u64, 0],
        PageKey::Coarse(RegionKey { x, z }) => [x as u64, z as u64, 1],
    })?;
    let ArrivalTimes { times, burnt, refined, flames, .. } = &*page.arrivals;
    out.write_bytes(times.map(u32::to_le_bytes).as_flattened())?;
    for bits in [burnt, refined] {
        out.write_bytes(bits.0.map(u32::to_le_bytes).as_flattened())?;
    }
    out.write_bytes(&page.grounds.map(|ground| ground.fuel.map_or(0, FuelModel::code)))?;
    for axis in 0..2 {
        out.write_u16s(page.grounds.map(|ground| ground.gradient[axis].cast_unsigned()))?;
    }
    out.write_u16s(page.grounds.map(|ground| ground.canopy.0))?;
    out.write_bytes(page.grounds.map(surroundings).as_flattened())?;
    out.write_u16s(flames.map(|flames| flames.centimetres))?;
    out.write_bytes(&flames.map(|flames| flames.fire_type as u8))
}

/// The bytes of a cell's crowns, terrain wind and gaps.
fn surroundings(WildGround { crown, wind, gaps, .. }: WildGround) -> [u8; 8] {
    let [xx, xz, zz] = wind.0.map(i8::cast_unsigned);
    [
        crown.base_decimetres,
        crown.depth_half_metres,
        crown.bulk_density,
        xx,
        xz,
        zz,
        gaps[0],
        gaps[1],
    ]
}

/// Reads the wild fuel that follows `heat` in the data, if there is any. Version 1 never has any.
pub(super) fn read_wild_fuel(
    data: &mut Checksummed<impl Read>,
    version: u64,
    heat: &HeatLayer,
) -> Result<Option<Wildland>, FireLoadError> {
    let first_word = if version == 1 { NO_WILD_FUEL } else { data.word()? as i64 };
    if first_word == NO_WILD_FUEL {
        return Ok(None);
    }
    let mut wild = Wildland::new(Arc::clone(&heat.terrain));
    let speed = |word: i64| i16::try_from(word).or(Err(FireLoadError::Damaged));
    let conditions = &mut wild.conditions;
    conditions.wind = Wind { x: speed(first_word)?, z: speed(data.word()? as i64)? };
    conditions.dead_moisture_permille = data.up_to(u16::MAX.into())? as u16;
    conditions.live_moisture_permille = data.up_to(u16::MAX.into())? as u16;
    // Version 2 has no more of the weather, and always goes by the conditions that it was given.
    wild.follows_weather = false;
    if version > 2 {
        let herbaceous = data.up_to(1 << u16::BITS)?.checked_sub(1);
        conditions.herbaceous_moisture_permille = herbaceous.map(|permille| permille as u16);
        conditions.wind_height =
            if data.flag()? { WindHeight::TenMetres } else { WindHeight::Midflame };
        wild.follows_weather = data.flag()?;
        wild.rain_percent = data.up_to(u8::MAX.into())? as u8;
        conditions.foliar_moisture_permille = data.up_to(u16::MAX.into())? as u16;
        conditions.spotting = data.flag()?;
        for _ in 0..data.word()? {
            let (x, z) = data.place(MAX_PAGE)?;
            wild.edited.insert(TileKey { x, z });
        }
    }
    wild.spread.rates = Arc::new(Rates::new(conditions.in_rain(wild.rain_percent)));

    for time in [&mut wild.step_duration, &mut wild.clock] {
        *time = Duration::from_nanos(data.up_to(MAX_NUMBER)?);
    }
    wild.spread.now = data.up_to(wild.clock_time().into())? as Time;
    let Wildland { spread, watched, edited, .. } = &mut wild;
    spread.square_metres_burnt = data.up_to(MAX_NUMBER)?;
    for _ in 0..data.word()? {
        let (x, z) = data.place(MAX_PAGE)?;
        watched.insert((TileKey { x, z }, data.up_to(u8::MAX.into())? as u8));
    }

    for _ in 0..data.word()? {
        let (x, z) = data.place(MAX_NUMBER)?;
        let along = data.place((MAX_LINE as u64 + 1) * COARSE_METRES as u64)?;
        let (time, is_leap) = (data.up_to(NEVER.into())? as Time, data.flag()?);
        let (time, along) = (time.max(spread.now), [along.0 as i16, along.1 as i16]);
        spread.queue.push(Reverse(Arrival { time, to: Cell::new(x, z), along, is_leap }));
    }

    if version > 2 {
        spread.seed = data.word()?;
        for _ in 0..data.word()? {
            let ((x, z), time) = (data.place(MAX_NUMBER)?, data.up_to(NEVER.into())? as Time);
            spread
                .firebrands
                .push(Reverse(Firebrand { time: time.max(spread.now), to: Cell::new(x, z) }));
        }
    }

    let mut pages = Vec::new();
    for _ in 0..data.word()? {
        pages.push(read_page(data, version)?);
    }
    spread.changed.extend(pages.iter().filter_map(|page| page.key.region()));
    spread.grid = Grid::new(Arc::clone(&heat.terrain), pages);
    if version == 2 {
        // It does not say which of its fine tiles were dug or sprayed, so all of them count.
        let is_fine = |key: &&TileKey| spread.grid.page(PageKey::Fine(**key)).is_some();
        edited.extend(heat.tiles.keys().filter(is_fine));
    }
    Ok(Some(wild))
}

fn read_page(data: &mut Checksummed<impl Read>, version: u64) -> Result<Page, FireLoadError> {
    fn u32s<const N: usize>(bytes: &[u8]) -> [u32; N] {
        from_fn(|n| u32::from_le_bytes(bytes.as_chunks().0[n]))
    }
    let key = match (data.place(MAX_PAGE)?, data.flag()?) {
        ((x, z), false) => PageKey::Fine(TileKey { x, z }),
        ((x, z), true) => PageKey::Coarse(RegionKey { x, z }),
    };
    let times = u32s(&data.bytes::<{ 4 * TILE_CELLS }>()?);
    let mut bits = || data.bytes::<{ 4 * TILE_SIDE }>().map(|bytes| Bits(u32s(&bytes)));
    let mut arrivals = ArrivalTimes::new(times, bits()?, bits()?);
    let (codes, rise_x, rise_z) = (data.bytes::<TILE_CELLS>()?, data.u16s()?, data.u16s()?);
    let mut grounds = from_fn(|n| WildGround {
        fuel: FuelModel::from_code(codes[n]),
        gradient: [rise_x[n], rise_z[n]].map(|rise| (rise as i16).clamp(-MAX_SLOPE, MAX_SLOPE)),
        ..WildGround::BARE
    });
    if version > 2 {
        let (canopies, around) = (data.u16s()?, data.bytes::<{ 8 * TILE_CELLS }>()?);
        let (centimetres, types) = (data.u16s()?, data.bytes::<TILE_CELLS>()?);
        for (n, ground) in grounds.iter_mut().enumerate() {
            let [base_decimetres, depth_half_metres, bulk_density, xx, xz, zz, gap_x, gap_z] =
                around.as_chunks().0[n];
            ground.canopy = WindAdjustment(canopies[n]);
            ground.crown = CrownFuel { base_decimetres, depth_half_metres, bulk_density };
            (ground.wind, ground.gaps) =
                (TerrainWind([xx, xz, zz].map(u8::cast_signed)), [gap_x, gap_z]);
            let fire_type =
                *FireType::ALL.get(usize::from(types[n])).ok_or(FireLoadError::Damaged)?;
            arrivals.flames[n] = Flames { centimetres: centimetres[n], fire_type };
        }
    }
    Ok(Page::new(key, arrivals, grounds))
}
