//! Parses the XML in which GDAL and ArcGIS keep metadata that a format has no field for. There are
//! two kinds: that in a TIFF's tag 42112, and that in an `.aux.xml` sidecar.

use bevy::math::{DAffine2, dvec2};
use roxmltree::{Document, Node};

use super::band::Band;
use crate::import::projection::{SpatialReference, read_prj};

/// The limit of nesting, since the parser recurses at each level. Real files have about eight.
const MAX_DEPTH: i64 = 64;

fn parse(xml: &str) -> Result<Document<'_>, String> {
    let mut depths = xml.split('<').skip(1).scan(0, |depth, rest| {
        let tag = rest.split('>').next().unwrap_or_default();
        let is_leaf = tag.ends_with('/') || tag.starts_with(['?', '!']);
        *depth =
            if tag.starts_with('/') { *depth - 1 } else { *depth + i64::from(!is_leaf) }.max(0);
        Some(*depth)
    });
    if depths.any(|depth| depth > MAX_DEPTH) {
        return Err("its metadata is nested too deeply".into());
    }
    Document::parse(xml.trim()).map_err(|error| format!("its metadata is damaged ({error})"))
}

fn text<'a>(node: Node<'a, '_>) -> &'a str {
    node.text().unwrap_or_default()
}

/// Applies the items of the TIFF's tag to the bands. One looks like `<Item name="SCALE" sample="0"
/// role="scale">0.1</Item>`.
pub(super) fn read_tag(xml: &str, bands: &mut [Band]) -> Result<(), String> {
    for item in parse(xml)?.descendants().filter(|node| node.has_tag_name("Item")) {
        let band =
            item.attribute("sample").and_then(|band| bands.get_mut(band.parse::<usize>().ok()?));
        match (band, item.attribute("role"), item.attribute("name")) {
            (Some(band), Some(role), _) => band.describe(role, text(item))?,
            (Some(band), None, Some(name)) => describe_custom(band, name, text(item))?,
            _ => {}
        }
    }
    Ok(())
}

/// Applies an item that any program may have added. Like GDAL, this ignores a custom item that is
/// named `scale`, `offset` or `nodatavalue`.
fn describe_custom(band: &mut Band, key: &str, value: &str) -> Result<(), String> {
    let is_reserved = ["scale", "offset", "nodatavalue"].contains(&&*key.to_lowercase());
    if is_reserved { Ok(()) } else { band.describe(key, value) }
}

/// What an `.aux.xml` file says of the whole grid.
#[derive(Default)]
pub(super) struct Auxiliary {
    pub reference: SpatialReference,
    pub to_map: Option<DAffine2>,
}

/// Parses an `.aux.xml` file, and applies what it says of each band to `bands`.
pub(super) fn read_auxiliary(xml: &str, bands: &mut [Band]) -> Result<Auxiliary, String> {
    let document = parse(xml)?;
    let root = document.root_element();
    for element in root.children().filter(|node| node.has_tag_name("PAMRasterBand")) {
        let number = element.attribute("band").and_then(|band| band.parse::<usize>().ok());
        let Some(band) = number.and_then(|number| bands.get_mut(number.checked_sub(1)?)) else {
            continue;
        };
        element
            .children()
            .try_for_each(|node| band.describe(node.tag_name().name(), text(node)))?;
        for item in element.descendants().filter(|node| node.has_tag_name("MDI")) {
            describe_custom(band, item.attribute("key").unwrap_or_default(), text(item))?;
        }
    }
    let child = |name| root.children().find(|node| node.has_tag_name(name));
    // ArcGIS keeps a projection that was defined afterwards in a part of its own.
    let esri = root.descendants().find(|node| node.has_tag_name("GeodataXform"));
    let esri = esri.and_then(|part| part.descendants().find(|node| node.has_tag_name("WKT")));
    let to_map = child("GeoTransform").map(|node| {
        let numbers: Option<Vec<f64>> =
            text(node).split(',').map(|n| n.trim().parse().ok()).collect();
        match numbers.as_deref() {
            Some(&[east, xx, yx, north, xy, yy]) => {
                Ok(DAffine2::from_cols(dvec2(xx, xy), dvec2(yx, yy), dvec2(east, north)))
            }
            _ => Err("its `GeoTransform` is not six numbers"),
        }
    });
    let reference = child("SRS").or(esri).map(|node| read_prj(text(node))).unwrap_or_default();
    Ok(Auxiliary { reference, to_map: to_map.transpose()? })
}
