//! Tests of giving orders to the crew, and of when the crew refuses them.

use super::*;

#[test]
fn four_follow_and_a_fifth_is_refused_and_all_take_shelter() {
    let script = format!(
        "{}turn -90\nsprint 4\nwait 8\npitch 60\norder shelter\nwait 25",
        "order follow\nwait 0.5\n".repeat(5)
    );
    let all = frames(&format!("place = [{HAMLET}]"), &script);
    let (led, end) = (&all[14 * 60], &all[all.len() - 1]);
    let near = led
        .villager_actors()
        .filter(|(villager, _)| (villager.position - led.player.feet).length() < 5.0);
    assert_eq!(
        (orders(led), near.count(), led.crew.reply),
        (vec![Order::Follow; 4], 4, Reply::CrewFull)
    );
    assert!(
        orders(end).is_empty()
            && end.villager_actors().filter(|(_, villager)| villager.mood == Mood::Safe).count()
                == 4
    );
}

#[test]
fn the_crew_dig_a_line_and_put_out_a_fire_with_a_hose() {
    let dug = last(&format!("place = [{HAMLET}]"), "pitch -9\norder dig\nwait 26");
    assert!(
        (-6..7).all(|x| dug.burn.at(Cell::new(x, -10)).ground() == GroundState::Dug)
            && dug.crew.reply == Reply::LineDug
    );

    let level = format!("place = [{WELL}, {HAMLET}]\nfire = [{{ at = 12, x = 2, z = -28 }}]");
    let [fought, left] = ["order hose\nwait 40", "wait 40"].map(|script| last(&level, script));
    assert!(
        orders(&fought) == [Order::Hose] && fought.fire.cells_burnt * 10 < left.fire.cells_burnt,
        "{:?}",
        fought.status
    );
}

#[test]
fn the_crew_refuse_what_they_cannot_do_or_would_not_live_through() {
    let reply = |rest: &str, script: &str| {
        let frame = last(&format!("{rest}\nplace = [{HAMLET}]"), &format!("{script}\nwait 0.1"));
        (frame.crew.reply, orders(&frame).len())
    };
    assert_eq!(reply("fire = [{ x = 0, z = -25 }]", "wait 3\norder dig"), (Reply::TooHot, 0));
    assert_eq!(
        reply("fire = [{ x = -90, to_x = 130, z = -14 }]", "wait 2\norder dig"),
        (Reply::NoWay, 0)
    );
    assert_eq!(reply("", "order hose"), (Reply::NoHose, 0));
    assert_eq!(
        reply("", "order follow\nwait 1\ntravel 0 -300\nwait 1\norder dig"),
        (Reply::TooFar, 1)
    );
    assert_eq!(reply("", "travel 0 -300\nwait 1\norder follow"), (Reply::NobodyNear, 0));
}
