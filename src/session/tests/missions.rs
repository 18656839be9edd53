//! Tests that each mission can be won, but not by idling, and that only standard runs are ranked.

use super::{play, start};
use crate::files::assets::AssetFolder;
use crate::files::toml_file::Within;
use crate::frame::*;
use crate::session::*;
use crate::sim::*;

const LAZY_PLANS: [(&str, &str); 6] = [
    ("stand still", "wait 400"),
    ("spray one spot", "pitch -15\nuse 400"),
    ("hose one spot", "interact\nuse 400"),
    (
        "burn all round",
        "tool torch\npitch -20\nwalk-use 10\nturn 90\nwalk-use 10\nturn 90\nwalk-use 10\nturn 90\nwalk-use 10\nwait 400",
    ),
    ("light a fire and run", "tool torch\nuse 1\nturn 180\nsprint 12\nwait 400"),
    ("hide", "turn 180\nsprint 40\nwait 400"),
];

fn winning_script(mission: &str) -> String {
    AssetFolder::default().text(&format!("scripts/{mission}.txt").into()).unwrap()
}

/// Plays a script that has no rewinds until the mission is decided.
fn outcome_of(scenario: &Scenario, script: &str) -> Status {
    let mut simulation = Simulation::new(scenario, scenario.store(), Switches::default());
    for step in Script::parse("test", script).unwrap().steps() {
        let Step::Tick(input) = step else { panic!("rewinding is the session's job") };
        if simulation.frame().mission.outcome == Outcome::Playing {
            simulation.step(&input);
        }
    }
    simulation.frame().status
}

fn assert_seldom_idle<'a>(inputs: impl Iterator<Item = &'a TickInput>) {
    let is_idle = |input: &TickInput| input.forward == 0 && !input.buttons.has(Buttons::USE);
    let idle: Vec<bool> = inputs.map(is_idle).collect();
    let share = idle.iter().filter(|is_idle| **is_idle).count() as f64 / idle.len() as f64;
    assert!(share < 0.25, "it is idle for {share} of the time");
    let longest = idle.split(|is_idle| !is_idle).map(<[bool]>::len).max();
    assert!(longest <= Some(15 * TICKS_PER_SECOND as usize), "it waits for {longest:?} ticks");
}

fn check(mission: &str) {
    let (start, script) = LaunchOptions::demo(mission).load(&AssetFolder::default()).unwrap();
    let Scenario { name, objectives, .. } = &start.scenario;
    let (goal, words) = (objectives.goal.as_ref(), &objectives.mission);
    assert!(name == mission && (180.0..=360.0).contains(&goal.unwrap().rain_at.0));
    assert!(words.as_ref().is_some_and(|words| words.briefing.contains(char::is_uppercase)));
    assert_eq!(
        start.scenario.stranded_villagers(&start.scenario.store()).is_empty(),
        mission != "canyon"
    );

    let won = script.play(LiveSession::new(&start, None), |_, _| true);
    let status = won.frame().status;
    assert_eq!(
        (status.mission.outcome, status.mission.medals.to_vec()),
        (Outcome::Won, Medal::ALL.into())
    );
    assert_eq!(won.recording.unranked(), None);
    assert_seldom_idle(won.recording.ticks.iter().map(|(input, _)| input));
    let played: Vec<_> = script.steps().collect();
    assert_seldom_idle(played.iter().filter_map(|step| match step {
        Step::Tick(input) => Some(input),
        Step::Rewind(_) | Step::Echo(_) => None,
    }));

    for (plan, script) in LAZY_PLANS {
        let status = outcome_of(&start.scenario, script);
        assert_eq!(
            (status.mission.outcome.word(), status.mission.medals),
            ("lost", Medals::default()),
            "{plan}"
        );
    }
}

/// Every date stands for one of these seeds, so this covers every day there is.
fn check_daily_seeds(mission: &str) {
    let (mut start, script) = LaunchOptions::demo(mission).load(&AssetFolder::default()).unwrap();
    assert!(start.scenario.daily_seeds.len() >= 14);
    for seed in start.scenario.daily_seeds.clone() {
        start.scenario.seed = seed.into();
        let live = script.play(LiveSession::new(&start, None), |_, _| true);
        assert_eq!(live.frame().mission.outcome, Outcome::Won, "seed {seed}");
    }
    let day = Scenario { seed: 20_270_101, ..start.scenario };
    assert_eq!(outcome_of(&day, "wait 400").mission.outcome, Outcome::Lost);
}

macro_rules! check_missions {
    ($($name:ident),*) => {
        mod is_won_by_its_script_and_lost_by_lazy_plans {
            $(#[test] fn $name() { super::check(stringify!($name)); })*
        }
        mod is_won_by_its_script_on_every_day {
            $(#[test] fn $name() { super::check_daily_seeds(stringify!($name)); })*
        }
        const CHECKED: [&str; bundled::MISSIONS.len()] = [$(stringify!($name)),*];
    };
}

check_missions!(farm, village, lanes, fronts, canyon, heath, mountain);

#[test]
fn every_mission_is_checked_and_has_an_hour_of_its_own() {
    let mut minutes =
        CHECKED.map(|name| (bundled::outline(name).unwrap().weather.hour.0 * 60.0) as u32);
    minutes.sort_unstable();
    assert!(CHECKED == bundled::MISSIONS && minutes.array_windows().all(|[a, b]| a < b));
}

#[test]
fn the_missions_ask_for_at_least_five_different_sets_of_objectives() {
    let kinds_of = |name| {
        let live = play(LiveSession::new(&start(name), None), "wait 0.1");
        Vec::from_iter(live.frame().objectives.iter().map(|objective| objective.kind.word()))
    };
    assert!(std::collections::BTreeSet::from(CHECKED.map(kinds_of)).len() >= 5);
}

#[test]
fn every_day_of_a_year_is_played_with_one_of_the_missions_own_seeds_and_differs_from_the_last() {
    for name in CHECKED {
        let mut scenario = bundled::outline(name).unwrap();
        let days = jiff::civil::date(2027, 1, 1).series(jiff::Span::new().days(1)).take(366);
        let seeds = Vec::from_iter(days.map(|day| {
            scenario.seed = day.strftime("%Y%m%d").to_string().parse().unwrap();
            scenario.played_seed() as u32
        }));
        assert!(seeds.iter().all(|seed| scenario.daily_seeds.contains(seed)), "{name}");
        assert!(seeds.array_windows().all(|[a, b]| a != b), "{name}");
    }
}

#[test]
fn two_fronts_are_lost_by_their_own_script_with_the_echoes_taken_out() {
    let (script, fronts) = (winning_script("fronts"), start("fronts"));
    let mut barred = fronts.clone();
    barred.scenario.player.echoes = Within(0.0);
    for (start, echo) in [(&fronts, "\nrewind "), (&fronts, "\n# "), (&barred, "\necho ")] {
        let live = play(LiveSession::new(start, None), &script.replace("\necho ", echo));
        assert_eq!(live.frame().mission.outcome.word(), "lost", "{echo}");
    }
}

#[test]
fn the_mountain_burns_a_thousand_hectares_alone_and_needs_both_the_orders_and_the_work_on_foot() {
    let (script, mountain) = (winning_script("mountain"), start("mountain"));
    let on_foot = script.replace("\nassign ", "\n# ");
    let from_the_air = script.lines().map(|line| match line.split_once(' ') {
        Some(("walk" | "sprint" | "use" | "walk-use", seconds)) => format!("wait {seconds}\n"),
        Some(("assign" | "wait", _)) => format!("{line}\n"),
        _ => String::new(),
    });
    for half in [on_foot, from_the_air.collect()] {
        assert_eq!(outcome_of(&mountain.scenario, &half).mission.outcome, Outcome::Lost);
    }
    let alone = play(LiveSession::new(&mountain, None), "wait 360");
    let is_crowning = |(key, patch)| {
        ArrivalMap::burnt_in(key, patch)
            .any(|(_, it)| it.fire_type == Some(crate::fire::FireType::ActiveCrown))
    };
    assert!(
        alone.status().fire.cells_burnt > 1000 * 10_000
            && alone.frame().arrivals.patches().any(is_crowning)
    );
}

#[test]
fn a_run_is_ranked_unless_what_was_not_rewound_changed_the_rules() {
    let why =
        |script: &str| play(LiveSession::new(&start("farm"), None), script).recording.unranked();
    for (script, expected) in [
        ("disable occlusion\nenable fire\nwalk 1\necho 1\nwait 1", None),
        ("wait 1\ntravel 9 9\ndisable fire\nwait 1\nrewind 1\nwait 1", None),
        ("wait 1\ndisable fire\nwait 1\nenable fire\nwait 1", Some(Unranked::Switch)),
        ("disable reversible-rng\nwait 1", Some(Unranked::Switch)),
        ("travel 9 9\nwait 1", Some(Unranked::Travel)),
        ("assign crew 0 0 9 0\ndrop-in 9 9\nwait 1", None),
        ("fire-speed 50\nwait 1", Some(Unranked::Haste)),
    ] {
        assert_eq!(why(script), expected, "{script}");
    }
    let wind = Command::Wind { centimetres_per_second: 0, toward_degrees: 0 };
    for command in [wind, Command::DrynessPercent(0), Command::MinuteOfDay(0)] {
        let mut live = LiveSession::new(&start("farm"), None);
        live.tick(TickInput { commands: vec![command], ..TickInput::default() });
        assert_eq!(live.recording.unranked(), Some(Unranked::Weather));
    }
}

#[test]
fn any_seed_origin_or_wording_is_ranked_and_no_other_change_to_the_start() {
    let why = |change: fn(&mut Start)| {
        let mut start = start("farm");
        change(&mut start);
        LiveSession::new(&start, None).recording.unranked()
    };
    assert_eq!(why(|start| (start.scenario.seed, start.origin) = (9, Origin([1 << 40, 0]))), None);
    assert_eq!(why(|start| start.scenario.lesson.clear()), None);
    assert_eq!(why(|start| start.switches.set(Switch::Fire, false)), Some(Unranked::Switch));
    let edits: [fn(&mut Start); 4] = [
        |start| start.scenario.weather.dryness.0 -= 1.0,
        |start| _ = start.scenario.world.place.pop(),
        |start| start.scenario.name = "village".into(),
        |start| start.scenario.objectives.mission.as_mut().unwrap().hectares.0 += 1.0,
    ];
    assert_eq!(edits.map(why), [Some(Unranked::OwnScenario); 4]);
}
