//! Advancements: what packs define, and what players have earned.
//!
//! A trigger marks criteria at once. What follows from a finished advancement waits for the end of the phase,
//! so that no reward runs in the middle of a click or a blow.

mod built_in;
mod catalogue;
mod command;
mod deeds;
mod definition;
mod earning;
mod import;
mod progress;
mod read;
mod screen;
mod triggers;
mod watching;
mod wording;

use skyholm_data::full_id;
use skyholm_formats::pack::Pack;
use skyholm_host::command::Command;
use skyholm_host::packs::Loaded;

use self::catalogue::{Advancements, Catalogue};
pub(crate) use self::deeds::{note_act, note_blow, note_breeding, note_death, note_pickup};
pub use self::earning::{AdvancementEarnedEvent, grant, grant_criterion, revoke, revoke_criterion};
use self::progress::Progress;
pub use self::triggers::{Fact, is_awaited, trigger};
pub(crate) use self::watching::note_entering;
pub use self::wording::english_words;
use crate::prelude::*;

const FOLDER: &str = "advancements";

/// Whether players can come by an advancement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Availability {
    /// Playing can earn it.
    Earnable,
    /// It exists, but takes a command, an action, or something that the game does not supply, such as a dragon.
    OnlyGranted,
    /// Neither vanilla nor any pack has it.
    Missing,
}

pub(crate) fn load(pack: &Pack, loaded: &mut Loaded) {
    let catalogue = Catalogue::read(pack, &|id| loaded.has_function(id));
    loaded.provide(Advancements(catalogue.into()));
}

pub(crate) fn commands() -> Vec<Command> {
    vec![command::advancement()]
}

pub(crate) fn build(setup: &mut Setup) {
    commands().into_iter().for_each(|command| _ = setup.command(command));
    import::build(setup);
    progress::build(setup);
    watching::build(setup);
    earning::build(setup);
    screen::build(setup);
}

/// For a loader. A trigger of another namespace is taken to be a plugin's; if it is not, that is reported by itself.
pub fn availability(pack: &Pack, id: &str) -> Availability {
    let id = full_id(id);
    let is_earnable = match pack.data.find(FOLDER, &id, &["json"]) {
        Some(file) => read::definition(&id, pack.data_json(file).root()).map(|own| own.is_earnable()),
        None => built_in::all().iter().find(|own| own.id == id).map(|own| own.is_earnable()),
    };
    match is_earnable {
        Some(true) => Availability::Earnable,
        Some(false) => Availability::OnlyGranted,
        None => Availability::Missing,
    }
}

/// Whether an advancement with this id is in force.
pub fn exists(world: &World, id: &str) -> bool {
    Catalogue::of(world).find(id).is_some()
}

/// The id of every advancement.
pub fn names(world: &World) -> Vec<String> {
    Catalogue::of(world).all.iter().map(|own| own.id.clone()).collect()
}

/// Whether a player has finished an advancement that is in force.
pub fn has_advancement(world: &World, player: Entity, id: &str) -> bool {
    let advancement = Catalogue::of(world).get(id);
    advancement.zip(world.get::<Progress>(player)).is_some_and(|(own, progress)| progress.completes(own))
}

/// Whether a player has met one criterion. `None` if there is no such advancement or criterion.
pub fn has_criterion(world: &World, player: Entity, id: &str, criterion: &str) -> Option<bool> {
    let advancement = Catalogue::of(world).get(id).filter(|own| own.criterion(criterion).is_some())?;
    Some(world.get::<Progress>(player).is_some_and(|own| own.met_at(&advancement.id, criterion).is_some()))
}
