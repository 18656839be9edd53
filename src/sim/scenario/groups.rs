//! Which kinds of body meet which, written as `player,villager=terrain,prop`.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::files::text::{choose, quote};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Group {
    Terrain,
    Building,
    Prop,
    Player,
    Villager,
    /// The ray that finds where water, shovel and torch act.
    Tool,
    /// The ray that finds what the hand takes.
    Hand,
}

const NAMES: [&str; 9] =
    ["terrain", "building", "prop", "player", "villager", "tool", "hand", "all", "none"];
const GROUPS: usize = 7;
const DEFAULT_RULES: [&str; 4] = [
    "player,villager=terrain,building,prop",
    "prop=all",
    "tool=terrain,building",
    "hand=building,prop",
];

/// For each group, a bit for each group that it meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Filters([u32; GROUPS]);

fn members(mask: u32) -> impl Iterator<Item = usize> {
    (0..GROUPS).filter(move |group| mask >> group & 1 == 1)
}

impl Default for Filters {
    fn default() -> Self {
        // The ground and buildings stop whatever asks to be stopped.
        let open = Self([(1 << GROUPS) - 1; GROUPS]);
        DEFAULT_RULES.into_iter().try_fold(open, Self::with).expect("these are well formed")
    }
}

impl Filters {
    pub fn mask(self, group: Group) -> u32 {
        self.0[group as usize]
    }

    /// Sets what each group on the left of the rule meets.
    fn with(mut self, rule: &str) -> Result<Self, String> {
        let mask = |list: &str| {
            list.split(',').try_fold(0, |mask, word| match choose("group", word.trim(), &NAMES)? {
                index if index < GROUPS => Ok::<u32, String>(mask | 1 << index),
                GROUPS => Ok((1 << GROUPS) - 1),
                _ => Ok(mask),
            })
        };
        let advice = || format!("{} needs the form `player=terrain,prop`", quote(rule));
        let (left, right) = rule.split_once('=').ok_or_else(advice)?;
        let (groups, meets) = (mask(left)?, mask(right)?);
        members(groups).for_each(|group| self.0[group] = meets);
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Filters {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let rules = Vec::<String>::deserialize(deserializer)?;
        let filters = rules.iter().map(String::as_str).try_fold(Self::default(), Self::with);
        filters.map_err(Error::custom)
    }
}

impl Serialize for Filters {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().zip(NAMES).map(|(mask, name)| {
            let meets: Vec<&str> = members(*mask).map(|group| NAMES[group]).collect();
            format!("{name}={}", if meets.is_empty() { "none".to_owned() } else { meets.join(",") })
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_become_masks() {
        let filters = ["Player, villager = terrain, PROP", "tool=none", "hand=all"]
            .into_iter()
            .try_fold(Filters::default(), Filters::with)
            .unwrap();
        assert_eq!(
            [Group::Player, Group::Villager, Group::Tool, Group::Hand]
                .map(|group| filters.mask(group)),
            [0b101, 0b101, 0, 0x7f]
        );
        assert_eq!(
            filters.with("player=terain").unwrap_err(),
            "unknown group `terain`; did you mean `terrain`?"
        );
    }
}
