//! Works out which band of a raster is the elevation, which the fuel, and so on. Known names
//! decide. Eight unnamed bands are taken in the order of an LCP file, and otherwise the first band
//! is used.

use super::band::Band;
use crate::files::text::quote;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Elevation,
    /// Slope, aspect and shading, which the game works out for itself.
    Relief,
    Fuel,
    CanopyCover,
    CanopyHeight,
    CanopyBaseHeight,
    CanopyBulkDensity,
}

/// The order of an LCP file, which LANDFIRE's landscapes keep.
const LCP_ORDER: [Role; 8] = [
    Role::Elevation,
    Role::Relief,
    Role::Relief,
    Role::Fuel,
    Role::CanopyCover,
    Role::CanopyHeight,
    Role::CanopyBaseHeight,
    Role::CanopyBulkDensity,
];
/// An error lists at most this many names of bands.
const MAX_LISTED: usize = 10;

/// Recognises names such as `US_ELEV2020`, `LF2023_FBFM40_CONUS` and `Canopy base height`.
fn role_named(name: &str) -> Option<Role> {
    let name = name.to_uppercase();
    let words: Vec<&str> = name.split(|letter: char| !letter.is_alphabetic()).collect();
    let has_word = |any: &[&str]| words.iter().any(|word| any.contains(word));
    let has_part = |any: &[&str]| any.iter().any(|part| name.contains(part));
    let is_canopy = has_part(&["CANOPY", "CROWN"]) || has_word(&["STAND", "TREE"]);
    let is_relief =
        has_word(&["SLP", "SLPD", "SLPP", "SLOPE", "ASP", "ASPD", "ASPECT", "HILLSHADE"]);
    let is_elevation =
        has_word(&["ELEV", "ELEVATION", "DEM", "DTM", "ALTITUDE"]) || name == "HEIGHT";
    // The first that matches wins.
    let roles = [
        (Role::Relief, is_relief),
        (Role::CanopyBaseHeight, has_word(&["CBH"]) || is_canopy && has_part(&["BASE"])),
        (Role::CanopyBulkDensity, has_word(&["CBD"]) || has_part(&["BULK"])),
        (Role::CanopyCover, has_word(&["CC"]) || is_canopy && has_part(&["COV"])),
        (Role::CanopyHeight, is_canopy && has_part(&["HEIGHT", "HT"])),
        (Role::Elevation, is_elevation),
        (Role::CanopyHeight, has_word(&["CH"])),
        (
            Role::Fuel,
            has_word(&["FM", "FUEL", "FUELS"]) || has_part(&["FBFM", "F40", "F13", "FUELMODEL"]),
        ),
    ];
    roles.into_iter().find(|(_, is_named)| *is_named).map(|(role, _)| role)
}

/// The role of each band, where it has one.
#[derive(Debug)]
pub struct Roles(Vec<Option<Role>>);

impl Roles {
    /// `wanted` is the role that the user gave the file for. If no band has it, the first band gets
    /// it, unless that is named as something else.
    pub(super) fn of(
        bands: &[Band],
        wanted: Role,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let named = |band: &Band| role_named(&band.name).filter(|_| !band.is_alpha);
        let mut roles: Vec<_> = bands.iter().map(named).collect();
        let count = bands.iter().filter(|band| !band.is_alpha).count();
        let what = if wanted == Role::Fuel { "fuel models" } else { "elevation" };
        let fits_lcp =
            roles.iter().zip(LCP_ORDER).all(|(own, lcp)| own.is_none_or(|own| own == lcp));
        let has_unnamed = roles.iter().take(LCP_ORDER.len()).any(Option::is_none);
        if count >= LCP_ORDER.len() && has_unnamed && roles.iter().flatten().count() < 2 && fits_lcp
        {
            notes.push(format!(
                "The bands of the {what} have no known names, so they are taken in the order of an LCP file."
            ));
            roles.splice(..LCP_ORDER.len(), LCP_ORDER.map(Some));
        }
        // Where a file has both sets of fuel models, the set of 40 is used, as the more detailed.
        let is_fuel = |index: &usize| roles[*index] == Some(Role::Fuel);
        let finer = (0..bands.len()).filter(is_fuel).find(|n| bands[*n].name.contains("40"));
        if let Some(finer) = finer {
            roles[..finer].iter_mut().for_each(|role| _ = role.take_if(|role| *role == Role::Fuel));
        }
        if !roles.contains(&Some(wanted)) {
            if roles[0].is_some() {
                let names = bands.iter().take(MAX_LISTED).map(|band| quote(&band.name));
                let names = names.collect::<Vec<_>>().join(", ");
                return Err(format!(
                    "it has no band of {what}, only {names}; download that layer too"
                ));
            }
            roles[0] = Some(wanted);
            if count > 1 {
                notes.push(format!(
                    "None of the {count} bands is named as {what}, so the first is taken for that."
                ));
            }
        }
        Ok(Self(roles))
    }

    pub fn band(&self, role: Role) -> Option<usize> {
        self.0.iter().position(|own| *own == Some(role))
    }
}
