//! Buildings, roads and water from GeoJSON, on a level field of grass in UTM zone 11.

use std::sync::Arc;

use bevy::math::{DVec2, dvec2};
use serde_json::{Value, json};

use super::fixtures::{TestFolder, esri_utm, read};
use crate::import::vectors::Town;
use crate::import::{Imported, Request, import};
use crate::odds::{Odds, Study, Uncertainty};
use crate::sim::Scenario;
use crate::world::map::cell_at;
use crate::world::{Catalogue, ChunkKey, Cover};

/// By `gdaltransform`, the field's middle at (500000, 5170000), and the degrees in a metre east and south there.
const MIDDLE: DVec2 = dvec2(-117.0, 46.683_557_7);
const PER_METRE: DVec2 = dvec2(1.307_64e-5, -8.999_3e-6);

fn degrees(x: f64, z: f64) -> [f64; 2] {
    (MIDDLE + dvec2(x, z) * PER_METRE).into()
}

fn feature(kind: &str, coordinates: Value, tags: Value) -> Value {
    json!({ "type": "Feature", "properties": tags, "geometry": { "type": kind, "coordinates": coordinates } })
}

fn ring(centre: DVec2, half: DVec2, radians: f64) -> Vec<[f64; 2]> {
    let corner =
        |signs: (f64, f64)| centre + DVec2::from_angle(radians).rotate(half * DVec2::from(signs));
    [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)]
        .map(corner)
        .map(|at| degrees(at.x, at.y))
        .into()
}

fn house(x: f64, z: f64, tags: Value) -> Value {
    feature("Polygon", json!([ring(dvec2(x, z), dvec2(8.0, 4.0), 0.5)]), tags)
}

fn collection(features: impl IntoIterator<Item = Value>) -> String {
    json!({ "type": "FeatureCollection", "features": Value::from_iter(features) }).to_string()
}

/// A field of 3 km, with this text as its buildings.
fn request(folder: &TestFolder, buildings: &str) -> Request {
    let grid = |value: &str| {
        format!(
            "ncols 100\nnrows 100\nxllcorner 498500\nyllcorner 5168500\ncellsize 30\n{}",
            value.repeat(10_000)
        )
    };
    folder.file("land.prj", esri_utm(11));
    folder.file("fuel.prj", esri_utm(11));
    let (fuel, buildings) =
        (folder.file("fuel", grid("102 ")), folder.file("town.geojson", buildings));
    Request { fuel: Some(fuel), buildings: Some(buildings), ..folder.request(grid("900 ")) }
}

fn open(Imported { scenario, .. }: &Imported) -> Scenario {
    Scenario::open(
        scenario,
        &std::fs::read_to_string(scenario).unwrap(),
        Arc::clone(Catalogue::bundled()),
    )
    .unwrap()
}

#[test]
fn damaged_geojson_files_never_panic() {
    let line = json!([degrees(-90.0, 0.0), degrees(40.0, 60.0), degrees(4000.0, 0.0)]);
    let lake = [200.0, 60.0].map(|half| ring(dvec2(900.0, 0.0), DVec2::splat(half), 0.0));
    let features = [
        house(
            0.0,
            0.0,
            json!({ "building": "yes", "name": "Mill", "height": "26 ft", "building:levels": 2 }),
        ),
        feature(
            "LineString",
            line.clone(),
            json!({ "highway": "primary", "width": "7", "lanes": "2" }),
        ),
        feature("MultiLineString", json!([line]), json!({ "waterway": "river", "@id": "way/7" })),
        feature("MultiPolygon", json!([lake]), json!({ "natural": "water" })),
    ];
    let one_to_a_line = features.each_ref().map(Value::to_string).join("\n");
    crate::fuzzing::fuzz(&[collection(features), one_to_a_line], |bytes| {
        let folder = TestFolder::new();
        folder.file("land.prj", esri_utm(11));
        let town = Some(folder.file("town.geojson", bytes));
        let grid = format!(
            "ncols 10\nnrows 10\nxllcorner 498500\nyllcorner 5168500\ncellsize 300\n{}",
            "900 ".repeat(100)
        );
        let request = Request {
            buildings: town.clone(),
            roads: town.clone(),
            water: town,
            ..folder.request(grid)
        };
        Town::read(&request, &mut read(&request).unwrap().0, &mut Vec::new()).is_ok()
    });
}

#[test]
fn one_export_of_a_town_becomes_a_mission_with_its_houses_roads_and_water_in_place() {
    let name = "<b>\"Mill\"\n]] \u{1b}[2J Éire";
    let street = (0..8).map(|n| {
        house(
            300.0,
            f64::from(n) * 25.0 - 100.0,
            json!({ "building": "yes", "name": name, "building:levels": "2" }),
        )
    });
    let road = |x: f64, tags| {
        feature("LineString", json!([degrees(x, -4000.0), degrees(x, 4000.0)]), tags)
    };
    let lake = [
        ring(dvec2(900.0, 0.0), DVec2::splat(200.0), 0.0),
        ring(dvec2(900.0, 0.0), DVec2::splat(60.0), 0.0),
    ];
    let others = [
        road(320.0, json!({ "highway": "residential", "width": "26 ft" })),
        road(500.0, json!({ "highway": "primary", "tunnel": "yes" })),
        feature("Polygon", json!(lake), json!({ "natural": "water" })),
        feature(
            "Polygon",
            json!([ring(dvec2(600.0, 615.0), dvec2(300.0, 6.0), 0.0)]),
            json!({ "natural": "water" }),
        ),
    ];
    let folder = TestFolder::new();
    let request = request(&folder, &collection(street.chain(others)));
    let request =
        Request { roads: request.buildings.clone(), water: request.buildings.clone(), ..request };
    let imported = import(&request, |_| {}).unwrap();
    assert!(
        imported.buildings == 8 && !imported.notes.concat().contains("skipped"),
        "{imported:?}"
    );

    let level = open(&imported);
    let store = level.store();
    let first = store.blueprint().houses().next().unwrap();
    assert!(
        first.centre().distance(dvec2(300.0, -100.0)) < 0.5
            && first.thing.metres() == [16.0, 5.5, 8.0].into()
    );
    assert!(first.thing.axis().dot(bevy::math::Vec2::from_angle(0.5)).abs() > 0.999);
    assert!(
        level.world.place[2]
            .name
            .as_ref()
            .is_some_and(|name| name.starts_with("<b>\"Mill\"") && name.ends_with("Éire"))
    );
    let cover = |x: f64, z: f64| {
        let (key, cell) = ChunkKey::locate(cell_at(dvec2(x, z)));
        store.chunk(key).cover_of(cell)
    };
    assert_eq!(
        [317.5, 322.5, 326.5, 500.0].map(|x| cover(x, 1400.0)),
        [Cover::Road, Cover::Road, Cover::Grass, Cover::Grass]
    );
    assert_eq!(
        [cover(780.0, 0.0), cover(900.0, 0.0), cover(600.0, 615.0), cover(600.0, 626.0)],
        [Cover::Water, Cover::Grass, Cover::Water, Cover::Grass]
    );

    let (start, rain) = (level.player.start.cell(), level.objectives.time_limit_seconds().unwrap());
    assert!(
        cover(start.x as f64, start.z as f64) == Cover::Cobbles
            && level.wildfire.fire[0].x.0 < 100.0
    );
    let (study, mut odds) = (Study::new(&level, Uncertainty::NONE).unwrap(), Odds::default());
    let mut trial = study.trial(0);
    trial.burn_until((rain * level.wildfire.fire_speed.0) as u32);
    odds.add(&trial);
    assert!(odds.mean_houses() >= 5.0, "{}", odds.mean_houses());
}

#[test]
fn a_bad_feature_is_named_and_skipped_in_a_collection_or_on_a_line_of_its_own() {
    let mut good = house(0.0, 0.0, json!({ "height": -1.0, "confidence": -1.0 }));
    good["type"] = "feature".into();
    let features = [
        good,
        feature(
            "Polygon",
            json!([[degrees(0.0, 0.0), degrees(9.0, 0.0)]]),
            json!({ "name": "Lean-to" }),
        ),
        feature("Polygon", json!([[["a", 1]]]), Value::Null),
        feature("Point", json!(degrees(5.0, 5.0)), json!({ "building": "yes" })),
        json!({ "type": "Feature", "id": "way/7", "properties": { "building": "yes" }, "geometry": null }),
        house(9000.0, 0.0, Value::Null),
        feature("Polygon", json!([ring(DVec2::ZERO, dvec2(150.0, 9.0), 0.0)]), json!({})),
    ];
    let lines = features.each_ref().map(Value::to_string).join("\r\n");
    for text in [collection(features), lines] {
        let folder = TestFolder::new();
        let Imported { buildings, notes, .. } = import(&request(&folder, &text), |_| {}).unwrap();
        let said = notes.join("\n");
        let expected = [
            "feature 2 `Lean-to`, since it has too few points",
            "feature 3, since its geometry",
            "feature 4, since it has no line",
            "feature 5 `way/7`, since it has no geometry",
            "1 lay outside",
            "feature 7, since it is 300 m long",
        ];
        assert!(buildings == 1 && expected.iter().all(|words| said.contains(words)), "{said}");
    }
}

#[test]
fn a_file_that_cannot_be_used_is_refused_with_the_cause_and_nothing_is_written() {
    let at = |[x, y]: [f64; 2]| {
        collection([feature(
            "Polygon",
            json!([[[x, y], [x + 1e-4, y], [x, y + 1e-4]]]),
            Value::Null,
        )])
    };
    for (text, cause) in [
        (
            at([-72.6, 44.4]),
            "it spans longitude -72.6000 to -72.5999 and latitude 44.4000 to 44.4001, and the land spans longitude -117.0196 to -116.9804",
        ),
        (at([MIDDLE.y, MIDDLE.x]), "GeoJSON needs the longitude first"),
        (at([500_000.0, 5_170_000.0]), "save it in EPSG:4326"),
        (at([0.0; 2])[..60].to_owned(), "cut short"),
        ("<?xml version='1.0'?><osm/>".into(), "this is not GeoJSON"),
        (r#"{ "version": 0.6, "elements": [] }"#.into(), "Overpass's own JSON"),
        (collection([]), "it has no buildings in it"),
    ] {
        let folder = TestFolder::new();
        let request = request(&folder, &text);
        let error = import(&request, |_| {}).unwrap_err().to_string();
        assert!(error.contains(cause) && !request.out.exists(), "{error}");
    }
}

#[test]
fn a_fire_and_a_start_may_be_given_in_degrees() {
    let folder = TestFolder::new();
    let imported =
        import(&request(&folder, &collection([house(0.0, 0.0, Value::Null)])), |_| {}).unwrap();
    let open = |keys: String| {
        let text = format!("landscape = 'landscape.bbland'\n{keys}");
        Scenario::open(&imported.scenario, &text, Arc::clone(Catalogue::bundled()))
            .map_err(|error| error.to_string())
    };
    let ([lon, lat], [to_lon, to_lat]) = (degrees(-700.0, 40.0), degrees(-700.0, 90.0));
    let level = open(format!("start = {{ lon = {lon}, lat = {lat} }}\n[[fire]]\nlon = {lon}\nlat = {lat}\nto_lon = {to_lon}\nto_lat = {to_lat}")).unwrap();
    let ([from, to], start) = (level.wildfire.fire[0].ends(), level.player.start);
    assert!(
        from.distance(dvec2(-700.0, 40.0)) < 0.5
            && to.distance(dvec2(-700.0, 90.0)) < 0.5
            && start.x.0 == from.x
    );
    assert!(
        open("\n[[fire]]\nlon = 46.7\nlat = -17".into())
            .unwrap_err()
            .contains(":3: longitude 46.7, latitude -17 is not on the landscape")
    );
    assert!(
        open("[[fire]]\nlon = -117\nz = 3".into())
            .unwrap_err()
            .contains("either `x` and `z`, or `lon` and `lat`")
    );
}
