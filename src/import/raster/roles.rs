//! Which band of a file holds what. Names decide, where the bands have any that are known.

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
const MAX_LISTED: usize = 10;

/// By names such as `US_ELEV2020`, `LF2023_FBFM40_CONUS`, `US_220F40_22` and `Canopy base height`.
fn role_named(name: &str) -> Option<Role> {
    let name = name.to_uppercase();
    let words: Vec<&str> = name.split(|sign: char| !sign.is_alphabetic()).collect();
    let has = |any: &[&str]| words.iter().any(|word| any.contains(word));
    let holds = |any: &[&str]| any.iter().any(|part| name.contains(part));
    let is_canopy = holds(&["CANOPY", "CROWN"]) || has(&["STAND", "TREE"]);
    let roles = [
        (
            Role::Relief,
            has(&["SLP", "SLPD", "SLPP", "SLOPE", "ASP", "ASPD", "ASPECT", "HILLSHADE"]),
        ),
        (Role::CanopyBaseHeight, has(&["CBH"]) || is_canopy && holds(&["BASE"])),
        (Role::CanopyBulkDensity, has(&["CBD"]) || holds(&["BULK"])),
        (Role::CanopyCover, has(&["CC"]) || is_canopy && holds(&["COV"])),
        (Role::CanopyHeight, is_canopy && holds(&["HEIGHT", "HT"])),
        (
            Role::Elevation,
            has(&["ELEV", "ELEVATION", "DEM", "DTM", "ALTITUDE"]) || name == "HEIGHT",
        ),
        (Role::CanopyHeight, has(&["CH"])),
        (Role::Fuel, has(&["FM", "FUEL", "FUELS"]) || holds(&["FBFM", "F40", "F13", "FUELMODEL"])),
    ];
    roles.into_iter().find(|(_, is_named)| *is_named).map(|(role, _)| role)
}

/// The role of each band, where it has one.
#[derive(Debug)]
pub struct Roles(Vec<Option<Role>>);

impl Roles {
    /// `wanted` is what the file was given for, which its first band is taken to be unless it says otherwise.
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
        // Where a file has both sets of models, the 40 are the finer.
        let is_fuel = |index: &usize| roles[*index] == Some(Role::Fuel);
        if let Some(finer) =
            (0..bands.len()).filter(is_fuel).find(|n| bands[*n].name.contains("40"))
        {
            roles[..finer].iter_mut().for_each(|role| _ = role.take_if(|role| *role == Role::Fuel));
        }
        if !roles.contains(&Some(wanted)) {
            if roles[0].is_some() {
                let names: Vec<_> =
                    bands.iter().take(MAX_LISTED).map(|band| quote(&band.name)).collect();
                return Err(format!(
                    "it has no band of {what}, only {}; download that layer too",
                    names.join(", ")
                ));
            }
            roles[0] = Some(wanted);
            notes.extend((count > 1).then(|| {
                format!(
                    "None of the {count} bands is named as {what}, so the first is taken for that."
                )
            }));
        }
        Ok(Self(roles))
    }

    pub fn band(&self, role: Role) -> Option<usize> {
        self.0.iter().position(|own| *own == Some(role))
    }
}
