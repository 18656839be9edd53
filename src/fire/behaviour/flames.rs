//! What a front looks like as it passes: the length of its flames, and whether it is in the trees.

/// How a fire burns a stand of trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(alias("crown fire", "torching"))]
pub enum FireType {
    /// It stays in the grass, the litter and the shrubs.
    #[default]
    Surface,
    /// Trees torch, alone or in groups.
    PassiveCrown,
    /// A wall of flame runs through the crowns.
    ActiveCrown,
}

impl FireType {
    /// Each of them, in order.
    pub const ALL: [Self; 3] = [Self::Surface, Self::PassiveCrown, Self::ActiveCrown];
}

/// The flames with which a front passed a cell of wild fuel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias("flame length", "intensity"))]
pub struct Flames {
    /// Their length by Byram's law, up to 3,200.
    pub centimetres: u16,
    /// Whether they were in the crowns.
    pub fire_type: FireType,
}
