//! Collision groups, and the rules that say which of them collide.
//!
//! Each group has one bit, and a mask of the groups that it collides with. A rule such as
//! `player,villager=terrain,prop` sets the mask of each group on its left. Two bodies collide only
//! if each is in the other's mask.

use serde::Serialize;
use strum::VariantNames;

use super::entries::LevelError;
use crate::files::text::{choose, quote};

/// The groups that the game itself puts bodies and rays in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, VariantNames)]
#[strum(serialize_all = "lowercase")]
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

/// A mask has this many bits.
const MAX_GROUPS: usize = 32;

/// The result of all the rules, in the form that the physics uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Filters {
    /// For each group, a bit for each group that it collides with.
    masks: [u32; MAX_GROUPS],
    /// The bit of each [`Group`].
    bits: [u8; Group::VARIANTS.len()],
}

impl Filters {
    pub fn bit(&self, group: Group) -> u8 {
        self.bits[group as usize]
    }

    pub fn mask(&self, bit: u8) -> u32 {
        self.masks[usize::from(bit) % MAX_GROUPS]
    }
}

/// The filters, with the name of each group at the index of its bit.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Groups {
    pub names: Vec<String>,
    pub filters: Filters,
}

impl Groups {
    pub fn find(&self, word: &str) -> Result<u8, String> {
        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        choose("group", word, &names).map(|bit| bit as u8)
    }

    /// Adds groups, each of which starts as a copy of `building`, and then applies rules.
    pub fn with(mut self, names: &[String], rules: &[String]) -> Result<Self, LevelError> {
        let (is_first, building) = (self.names.is_empty(), self.filters.bit(Group::Building));
        let error = |cause: String| LevelError::new(&["groups"], cause);
        for name in names {
            let is_letter = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
            if name.is_empty() || !name.chars().all(is_letter) || ["all", "none"].contains(&&**name)
            {
                let cause = format!("{} cannot name a group; use letters and digits", quote(name));
                return Err(error(cause));
            } else if self.find(name).is_ok() {
                continue;
            } else if self.names.len() == MAX_GROUPS {
                return Err(error(format!(
                    "the limit is {MAX_GROUPS} groups, with the game's own"
                )));
            }
            let (bit, masks) = (self.names.len(), &mut self.filters.masks);
            masks[bit] = masks[usize::from(building)];
            if !is_first {
                masks.iter_mut().for_each(|mask| *mask |= (*mask >> building & 1) << bit);
            }
            self.names.push(name.clone());
        }
        for (index, name) in Group::VARIANTS.iter().enumerate() {
            self.filters.bits[index] =
                self.find(name).map_err(|_| error(format!("`{name}` is missing")))?;
        }
        for (index, rule) in rules.iter().enumerate() {
            self.apply(rule)
                .map_err(|cause| LevelError::new(&[], cause).within("filters", index))?;
        }
        Ok(self)
    }

    fn members(&self, mask: u32) -> impl Iterator<Item = usize> + use<> {
        (0..self.names.len()).filter(move |bit| mask >> bit & 1 == 1)
    }

    /// Sets the mask of each group on the left of the rule.
    fn apply(&mut self, rule: &str) -> Result<(), String> {
        let count = self.names.len();
        let words: Vec<&str> =
            self.names.iter().map(String::as_str).chain(["all", "none"]).collect();
        let mask = |list: &str| {
            list.split(',').try_fold(0, |mask, word| match choose("group", word.trim(), &words)? {
                bit if bit < count => Ok::<u32, String>(mask | 1 << bit),
                all if all == count => Ok(u32::MAX >> (MAX_GROUPS - count)),
                _ => Ok(mask),
            })
        };
        let advice = || format!("{} needs the form `player=terrain,prop`", quote(rule));
        let (left, right) = rule.split_once('=').ok_or_else(advice)?;
        let (groups, meets) = (mask(left)?, mask(right)?);
        self.members(groups).for_each(|bit| self.filters.masks[bit] = meets);
        Ok(())
    }

    /// One rule for each group. Together they give the same filters whatever the defaults are.
    pub fn rules(&self) -> Vec<String> {
        let rule = |(name, mask): (&String, u32)| {
            let meets: Vec<&str> = self.members(mask).map(|bit| &*self.names[bit]).collect();
            format!("{name}={}", if meets.is_empty() { "none".to_owned() } else { meets.join(",") })
        };
        self.names.iter().zip(self.filters.masks).map(rule).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::Catalogue;

    fn with(names: &[&str], rules: &[&str]) -> Result<Filters, String> {
        let owned = |words: &[&str]| words.iter().map(|word| word.to_string()).collect::<Vec<_>>();
        let groups = Catalogue::bundled().groups.clone().with(&owned(names), &owned(rules));
        groups.map(|groups| groups.filters).map_err(|error| error.cause)
    }

    #[test]
    fn rules_become_masks() {
        let filters =
            with(&[], &["Player, villager = terrain, PROP", "tool=none", "hand=all"]).unwrap();
        let groups = [Group::Player, Group::Villager, Group::Tool, Group::Hand];
        assert_eq!(groups.map(|group| filters.mask(filters.bit(group))), [0b101, 0b101, 0, 0x7f]);
        assert_eq!(
            with(&[], &["player=terain"]).unwrap_err(),
            "unknown group `terain`; did you mean `terrain`?"
        );
    }

    #[test]
    fn a_new_group_gets_the_next_bit_and_is_solid_until_a_rule_says_otherwise() {
        let filters = with(&["hedge", "mist"], &["mist=tool"]).unwrap();
        assert_eq!(filters.mask(filters.bit(Group::Player)), 0b1_1000_0111);
        assert_eq!([filters.mask(7), filters.mask(8)], [0x1ff, 0b10_0000]);
        let many: Vec<String> = (0..26).map(|n| format!("g{n}")).collect();
        let many: Vec<&str> = many.iter().map(String::as_str).collect();
        assert!(with(&many[1..], &["g9=all"]).is_ok() && with(&many, &[]).is_err());
    }
}
