//! Mobs. A kind is data, and its goals say what it does. They share a player's health, effects and attributes.

mod appearance;
mod bosses;
mod buckets;
mod crowding;
mod curing;
mod death;
mod edits;
mod eggs;
mod extra_drops;
mod goals;
mod golems;
mod habitats;
mod harm;
mod husbandry;
mod kind;
mod leads;
mod minions;
mod motion;
mod natural;
mod newborn;
mod patrols;
mod population;
mod registry;
mod routes;
mod spawn;
mod spawners;
mod spells;
mod stand_ins;
mod state;
mod trade_table;
pub mod trades;
mod turn;
mod villages;
pub mod wild;

use skyholm_host::plugin::{Phase, Setup};

pub use self::buckets::{is_fish_bucket, release};
pub use self::death::{Corpse, DYING_TICKS, die, loot_of};
pub use self::edits::{base_of, reload};
pub use self::eggs::{dispense_egg, hatch, use_egg};
pub use self::extra_drops::{ExtraDrop, MAX_DROP_AMOUNT, MAX_DROP_COUNT};
pub use self::goals::monsters::leave_block;
pub use self::goals::raiders::FANG_DAMAGE_KEY;
pub use self::golems::assemble;
pub use self::habitats::SeaLevel;
pub use self::harm::{extra_damage, feel_blow, has_trait, is_immune, name_of, say, strike_with_lightning};
pub use self::husbandry::{make_pet, put_in_love, shear_within, use_mob};
pub use self::kind::{
    Gait, MobCategory, MobKind, Trait, find as vanilla_kind, is_vanilla_mob, vanilla as vanilla_kinds,
};
pub use self::leads::{tick_knot, tie_to_fence, use_knot};
pub use self::minions::{MINIONS, minions_of};
pub use self::natural::{NaturalSource, add_natural_source, add_spawn_override, rest};
pub use self::patrols::{is_captain, make_captain};
pub use self::registry::{
    Family, Figures, Restated, add_goal, add_mob_kind, breed_of, family_of, mob_kind, names,
};
pub use self::spawn::{
    MAX_MOBS_IN_A_CHUNK, MobSpawn, MobSpawnedEvent, SpawnError, SpawnReason, add_spawn_guard, check,
    spawn_mob,
};
pub use self::spawners::tick_spawner;
pub use self::spells::{Caster, fling, is_raider, make_raider};
pub use self::stand_ins::{KnownMobs, load};
pub use self::state::{Mob, record, refresh, wake};
pub use self::state::{change, put_on};
pub use self::turn::MobTurn;
pub use self::villages::{claimed_near, is_in_village};

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<registry::Added>();
    setup.world().init_resource::<routes::Searches>();
    setup.world().init_resource::<spawn::Spawning>();
    setup.world().init_resource::<SeaLevel>();
    setup.world().init_resource::<wild::WildCount>();
    setup.world().init_resource::<natural::Sources>();
    setup.world().init_resource::<natural::Overrides>();
    setup.event::<MobSpawnedEvent>().system(Phase::Simulate, bosses::show_health);
    setup
        .system(Phase::Simulate, population::take_census)
        .system(Phase::Simulate, natural::spawn_around_players);
    villages::build(setup);
    setup.system(Phase::Simulate, patrols::send_patrols);
    setup.system(Phase::Simulate, crowding::jostle).system(Phase::Simulate, turn::tick_mobs);
    setup.system(Phase::Simulate, routes::start_searches).system(Phase::Simulate, death::clear_corpses);
}
