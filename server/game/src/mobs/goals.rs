//! The goals that kinds can list. One that gives `Some` has taken the tick, and those after it do not run.

mod animals;
mod attacks;
pub mod monsters;
pub mod raiders;
mod roaming;
pub mod shots;
pub mod targets;
mod villagers;

use super::{MobTurn, curing};

pub type Goal = fn(&mut MobTurn) -> Option<()>;

pub fn named(name: &str) -> Option<Goal> {
    Some(match name {
        "beam" => shots::beam,
        "blink" => monsters::blink,
        "bow" => shots::bow,
        "breed" => animals::breed,
        "burn" => monsters::burn,
        "call" => monsters::call,
        "call_golem" => villagers::call_golem,
        "carry" => monsters::carry,
        "cast" => shots::cast,
        "chase" => attacks::chase,
        "commute" => villagers::commute,
        "court" => villagers::court,
        "curse" => monsters::curse,
        "delude" => raiders::delude,
        "drink" => monsters::drink,
        "evoke" => raiders::evoke,
        "explode" => attacks::explode,
        "fireball" => shots::fireball,
        "flee" => roaming::flee,
        "follow_owner" => roaming::follow_owner,
        "follow_parent" => roaming::follow_parent,
        "gather" => villagers::gather,
        "graze" => animals::graze,
        "grudge" => targets::grudge,
        "guard_owner" => targets::guard_owner,
        "home" => roaming::home,
        "hunt" => targets::hunt,
        "infest" => monsters::infest,
        "ink" => animals::ink,
        "keep" => raiders::keep,
        "lay" => animals::lay,
        "leap" => attacks::leap,
        "look" => roaming::look,
        "melee" => attacks::melee,
        "nibble" => animals::nibble,
        "panic" => roaming::panic,
        "prey" => targets::prey,
        "puff" => animals::puff,
        "rally" => targets::rally,
        "ranged" => shots::ranged,
        "recover" => curing::recover,
        "retaliate" => targets::retaliate,
        "roar" => raiders::roar,
        "school" => roaming::school,
        "settle" => villagers::settle,
        "shun_sun" => roaming::shun_sun,
        "sit" => animals::sit,
        "soak" => monsters::soak,
        "stare" => targets::stare,
        "swoop" => attacks::swoop,
        "tempt" => roaming::tempt,
        "tend" => raiders::tend,
        "trade" => villagers::trade,
        "volley" => shots::volley,
        "wander" => roaming::wander,
        _ => return None,
    })
}
