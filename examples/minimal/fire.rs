//! Half a minute of a grass fire in a west wind, as text.

use std::time::Duration;

use backburn::fire::{Cell, FireField, FirePlugin, Ground, MaterialId, Weather, Wind};
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;

fn main() {
    let mut field = FireField::new(|_| Ground::flat(MaterialId::GRASS));
    field.ignite(Cell::new(0, 0));
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, FirePlugin))
        .insert_resource(field)
        .insert_resource(Weather::from(Wind::new(3.0, 0.0)))
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(100)));
    (0..300).for_each(|_| app.update());

    let field = app.world().resource::<FireField>();
    for z in (-14..=14).step_by(2) {
        let sign = |x| match field.cell(Cell::new(x, z)) {
            cell if cell.is_burning => '#',
            cell if cell.has_burnt => '.',
            _ => ' ',
        };
        println!("{}", (-15..45).map(sign).collect::<String>());
    }
}
