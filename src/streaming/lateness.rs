//! Policies for a resource that has not arrived by the time that it is needed.

use std::time::Duration;

use super::want::Want;

/// What to do when a resource is not there in time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias("fallback", "deadline"))]
pub enum Lateness {
    /// Use whatever level there is. For meshes and textures.
    LowerDetail,
    /// Do without it this time. For a footstep, which is wrong if it is late at all.
    Skip,
    /// Use it if it comes within a second. For a shout.
    WithinASecond,
    /// Wait for it, and ask harder as the buffer runs down. For music and other long sounds.
    Buffered {
        /// How full the buffer is, from 0 to 1.
        fill: f32,
    },
}

/// What [`Lateness::judge`] decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Use what is resident.
    Use,
    /// Keep prodding, and ask again.
    Wait,
    /// The moment has passed.
    GiveUp,
}

impl Lateness {
    /// Decides, given the `resident` level, the `ideal` one, and how long ago it was needed.
    pub fn judge(self, resident: Option<u8>, ideal: u8, late: Duration) -> Verdict {
        let is_there = resident >= Some(ideal);
        match self {
            Self::LowerDetail if resident.is_some() => Verdict::Use,
            Self::WithinASecond if late >= Duration::from_secs(1) => Verdict::GiveUp,
            _ if is_there => Verdict::Use,
            Self::Skip => Verdict::GiveUp,
            _ => Verdict::Wait,
        }
    }

    /// The priority to prod with: `usual`, until a buffer is half empty.
    pub fn priority(self, usual: f32) -> f32 {
        match self {
            Self::Buffered { fill } if fill <= 0.5 => Want::TOP_PRIORITY,
            _ => usual,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{GiveUp, Use, Wait};
    use super::*;

    #[test]
    fn each_policy_treats_a_late_resource_its_own_way() {
        let cases = [(None, 0), (Some(0), 0), (Some(1), 900), (Some(1), 1100)];
        let verdicts = |policy: Lateness| {
            cases.map(|(level, ms)| policy.judge(level, 1, Duration::from_millis(ms)))
        };
        assert_eq!(verdicts(Lateness::LowerDetail), [Wait, Use, Use, Use]);
        assert_eq!(verdicts(Lateness::Skip), [GiveUp, GiveUp, Use, Use]);
        assert_eq!(verdicts(Lateness::WithinASecond), [Wait, Wait, Use, GiveUp]);
        assert_eq!(
            [0.6, 0.5].map(|fill| Lateness::Buffered { fill }.priority(2.0)),
            [2.0, Want::TOP_PRIORITY]
        );
    }
}
