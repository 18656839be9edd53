//! Turns the longitudes and latitudes in a scenario into metres, once its landscape is open.

use bevy::math::DVec2;

use super::file::Scenario;
use crate::files::toml_file::Within;
use crate::sim::level::{Latitude, Longitude};
use crate::world::landscape::Landscape;
use crate::world::{LevelError, Metres};

/// The `x` and `z` of a place that is given in degrees, or `None` if it is not.
fn metres_of(
    ground: Option<&Landscape>,
    longitude: Option<Longitude>,
    latitude: Option<Latitude>,
) -> Result<Option<[Metres; 2]>, String> {
    let degrees = match (longitude, latitude) {
        (None, None) => return Ok(None),
        (Some(longitude), Some(latitude)) => DVec2::new(longitude.0, latitude.0),
        _ => return Err("a longitude and a latitude must be given together".into()),
    };
    let ground =
        ground.ok_or("only a `landscape` has longitudes and latitudes; give `x` and `z`")?;
    let centimetres = (ground.survey.locate(degrees)? * 100.0).round();
    Ok(Some((centimetres / 100.0).to_array().map(Within)))
}

impl Scenario {
    pub(super) fn locate_degrees(&mut self) -> Result<(), LevelError> {
        let (ground, start) = (self.world.ground.as_deref(), &mut self.player.start);
        let place = metres_of(ground, start.lon.take(), start.lat.take());
        if let Some(place) = place.map_err(|cause| LevelError::new(&["start"], cause))? {
            if start.cell() != Default::default() {
                return Err(LevelError::new(
                    &["start"],
                    "give `x` and `z`, or `lon` and `lat`, but not both",
                ));
            }
            [start.x, start.z] = place;
        }
        for (index, fire) in self.wildfire.fire.iter_mut().enumerate() {
            let [from, to] = std::mem::take(&mut fire.degrees).map(|(longitude, latitude)| {
                metres_of(ground, longitude, latitude)
                    .map_err(|cause| LevelError::new(&[], cause).within("fire", index))
            });
            [fire.x, fire.z] = from?.unwrap_or([fire.x, fire.z]);
            [fire.to_x, fire.to_z] = to?.map_or([fire.to_x, fire.to_z], |end| end.map(Some));
        }
        Ok(())
    }
}
