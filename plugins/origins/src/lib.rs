//! Internal to Skyholm: origins and their powers, from the data packs of Origins and Apoli.
//!
//! A power is data. Each type of power, condition and action is a function that reads its fields, listed in
//! [`prelude::Types`], so another plugin adds one with [`OriginsPlugin::extend`].

pub mod actions;
mod bars;
mod catalog;
mod choices;
mod commands;
pub mod conditions;
mod defaults;
mod fields;
mod grants;
mod holder;
mod keys;
mod layer;
mod lifetime;
mod menus;
mod meters;
mod modifier;
mod names;
mod orb;
mod origin;
mod own_terms;
mod power;
mod power_files;
mod powers;
pub mod prelude;
mod registry;
mod saved;
mod term;
mod worn;

use std::sync::{Mutex, PoisonError};

use skyholm_formats::pack::Underlay;
use skyholm_game::hooks::DeathMessages;
use skyholm_game::loot;
use skyholm_host::packs::{Loaded, Loader};

pub use crate::catalog::Catalog;
use crate::catalog::InForce;
use crate::names::Names;
use crate::prelude::*;

const NAME: &str = "origins";
const LOOT_CONDITION: &str = "origins:origin";
const POWER_LOOT_CONDITION: &str = "apoli:power";

/// What other plugins have added. Loaders run with no world, so it cannot be a resource.
static EXTENSIONS: Mutex<Vec<fn(&mut Types)>> = Mutex::new(Vec::new());

/// Origins.
pub struct OriginsPlugin;

impl OriginsPlugin {
    /// Adds types of powers, conditions and actions. Call it before the packs are loaded.
    pub fn extend(register: fn(&mut Types)) {
        EXTENSIONS.lock().unwrap_or_else(PoisonError::into_inner).push(register);
    }
}

impl Plugin for OriginsPlugin {
    fn name(&self) -> &'static str {
        NAME
    }

    fn loader(&self) -> Option<Loader> {
        Some(load)
    }

    fn underlay(&self) -> Option<Underlay> {
        Some(defaults::UNDERLAY)
    }

    fn commands(&self) -> Vec<Command> {
        commands::all()
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        // Within a phase, systems run in this order.
        let parts = [
            lifetime::build,
            orb::build,
            worn::build,
            choices::build,
            keys::build,
            term::build,
            conditions::build,
            grants::build,
            powers::build,
        ];
        parts.into_iter().for_each(|build| build(setup));
        setup.commands(commands::all());
        loot::add_condition(setup, LOOT_CONDITION, |world, condition, entity| {
            let [origin, layer] = ["origin", "layer"].map(|key| condition[key].as_str());
            entity
                .zip(origin)
                .is_some_and(|(entity, origin)| choices::has_origin(world, entity, origin, layer))
        });
        loot::add_condition(setup, POWER_LOOT_CONDITION, |world, condition, entity| {
            let named = entity.zip(condition["power"].as_str());
            named.is_some_and(|(entity, id)| held_power(world, entity, id).is_some())
        });
        Ok(())
    }
}

fn load(pack: &Pack, loaded: &mut Loaded) {
    let mut catalog = Catalog::default();
    if defaults::UNDERLAY.is_wanted(&pack.data) {
        let (mut types, names) = (Types::default(), Names::read(pack));
        let built_in = [powers::register, own_terms::register, conditions::register, actions::register];
        let added = EXTENSIONS.lock().unwrap_or_else(PoisonError::into_inner).clone();
        built_in.into_iter().chain(added).for_each(|register| register(&mut types));
        catalog = Catalog::read(pack, loaded, &types, &names);
        let deaths = names.0.into_iter().filter(|(key, _)| key.starts_with("death.attack."));
        loaded.provide(DeathMessages(deaths.collect()));
    }
    for id in
        [LOOT_CONDITION, POWER_LOOT_CONDITION, worn::ADD_POWER, worn::REMOVE_POWER, "origins:chose_origin"]
    {
        loot::claim(pack, id);
    }
    pack.withdraw(|problem| problem.message.contains(&format!("has no `{}`", orb::ID)));
    // Only the packs' own files count.
    let is_own =
        |folder, id: &str| pack.data.find(folder, id, &["json"]).is_some_and(|own| !own.is_built_in());
    pack.count(NAME, "origins", catalog.origins.keys().filter(|id| is_own("origins", id)).count());
    pack.count(NAME, "layers", catalog.layers.len() + catalog.disabled_layers.len());
    pack.count(NAME, "powers", catalog.powers.keys().filter(|id| is_own("powers", id)).count());
    loaded.provide(InForce(Arc::new(catalog)));
}
