//! Internal to Skyholm: vanilla's rules, on top of the host.

pub mod advancements;
mod behaviour;
mod blocks;
mod border;
mod breaking;
mod brewing;
mod command_blocks;
mod command_rules;
pub mod commands;
mod containers;
mod cooking;
mod deeds;
mod enchanting;
mod entities;
mod explosions;
mod falling;
mod fire;
mod fluids;
mod ghosts;
mod gliding;
mod growth;
mod hands;
pub mod hooks;
mod inventory;
pub mod kind_tags;
mod land;
pub mod loot;
mod menus;
mod mobs;
mod places;
mod plugin_items;
mod portals;
mod potions;
mod prelude;
mod projectiles;
mod recipes;
mod redstone;
mod rules;
pub mod senses;
mod simulation;
mod spawn_protection;
mod spot;
mod statistics;
mod structure_blocks;
pub mod templates;
mod vehicles;
mod vitals;
mod weather;

use skyholm_formats::pack::Pack;
use skyholm_host::Game;
use skyholm_host::packs::Loaded;
use skyholm_host::plugin::Setup;

pub use crate::blocks::shapes::fitted_among;
pub use crate::blocks::support::{hangs_toward, suits_ground};
pub use crate::breaking::crush;
pub use crate::commands::{show_cloud, show_dust, show_particle, show_title};
pub use crate::containers::change_container;
pub use crate::containers::with_loot;
pub use crate::deeds::{Attempt, BlockBrokenEvent, BlockPlacedEvent, Deed, DeedEvent, intercept};
pub use crate::entities::drop_at;
pub use crate::entities::{
    DroppedItem, add as add_entity, copies_within, has_room_for_entities, has_tag, let_go, return_to_thrower,
    set_stack, take_entities,
};
pub use crate::ghosts::show_ghosts;
pub use crate::hands::use_up;
pub use crate::hands::{block_entity_of, runs_commands};
pub use crate::inventory::{Inventory, Outfit, drop_all, equip, give};
pub use crate::menus::{
    Crafted, add_crafting, add_recipe, close_menu, mix_dyes, open_buttons, open_commands,
};
pub use crate::mobs::{
    Caster, FANG_DAMAGE_KEY, MINIONS, claimed_near, is_captain, is_in_village, is_raider, make_captain,
    make_raider, minions_of, put_on,
};
pub use crate::mobs::{
    ExtraDrop, Family, Figures, KnownMobs, MAX_DROP_AMOUNT, MAX_DROP_COUNT, NaturalSource, Restated,
    add_natural_source, add_spawn_override, family_of, wild,
};
pub use crate::mobs::{
    Gait, MobCategory, MobKind, MobSpawn, MobSpawnedEvent, MobTurn, SeaLevel, SpawnError, SpawnReason,
    add_goal, add_mob_kind, add_spawn_guard, is_vanilla_mob, mob_kind, spawn_mob,
};
pub use crate::places::{chance, chance_at, chunks, middle_of, own_chance, play_to};
pub use crate::plugin_items::{
    ItemTraits, PLACED_FROM_KEY, PluginItemDispensedEvent, PluginItemSwungEvent, PluginItemUsedEvent,
    acts_as, declare_item, icon, mod_id, plugin_item, plugin_item_id,
};
pub use crate::portals::{
    Gate, NewPortal, PortalLinks, PortalRouter, Route, plan_portals, portal_along, route_portals,
};
pub use crate::projectiles::Curse;
pub use crate::recipes::{Layout, is_switched_off, read_ingredient};
pub use crate::rules::{add_game_rule, difficulty, is_on as is_rule_on, number as rule_number};
pub use crate::simulation::is_simulated;
pub use crate::spot::{DAY, Spot, sees_sky, verdict_line};
pub use crate::vitals::{Attributes, add_damage_scale, add_effect, effect_level, heal, hurt, remove_effects};
pub use crate::vitals::{
    DamagedEvent, DiedEvent, Effects, Experience, KeepsFall, Respawning, Vitals, has_body, is_grounded,
    restore,
};
pub use crate::weather::{is_freezing, set_rain, set_thunder};

/// The game. Unlike a plugin it cannot be switched off.
pub const GAME: Game = Game { load, build };

fn load(pack: &Pack, loaded: &mut Loaded) {
    loaded.declare(|| [commands::all(), advancements::commands()].concat());
    loaded.provide(kind_tags::KindTags::read(pack));
    commands::load(pack, loaded);
    recipes::load(pack, loaded);
    hooks::load(pack, loaded);
    loot::load(pack, loaded);
    mobs::load(pack, loaded);
    advancements::load(pack, loaded);
}

fn build(setup: &mut Setup) {
    // Within a phase, systems run in this order.
    let parts = [
        deeds::build,
        hooks::build,
        inventory::build,
        vitals::build,
        hands::build,
        plugin_items::build,
        gliding::build,
        weather::build,
        border::build,
        simulation::build,
        templates::build,
        mobs::build,
        entities::build,
        vehicles::build,
        portals::build,
        menus::build,
        spawn_protection::build,
        statistics::build,
        command_rules::build,
        commands::build,
        advancements::build,
    ];
    parts.into_iter().for_each(|build| build(setup));
}
