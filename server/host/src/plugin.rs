//! What a plugin is, how it hooks in, and how its panic is kept to itself.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Context;
use bevy_ecs::prelude::*;
use bevy_ecs::system::BoxedSystem;
use skyholm_formats::pack::Underlay;
use skyholm_formats::state::{self, SavedState};
use skyholm_net::Intent;
use skyholm_world::Generator;
use skyholm_world::storage::Key;

use crate::command::{Command, Grammar};
use crate::guard::{Action, Guards, Verdict};
use crate::packs::Loader;
use crate::player::intents::IntentHandlers;
use crate::pulse::Pulse;
use crate::saving::Saver;

/// A feature that the operator can switch off.
pub trait Plugin {
    /// Its key under `[plugins]` in `config/skyholm.toml`.
    fn name(&self) -> &'static str;

    /// The values of `level-type` that it adds, each with the generator of the overworld.
    fn level_types(&self) -> Vec<(&'static str, Generator)> {
        Vec::new()
    }

    /// What reads its files. That is not offered to outside plugins.
    #[doc(hidden)]
    fn loader(&self) -> Option<Loader> {
        None
    }

    /// The files that its mod lays beneath the data packs. That is not offered to outside plugins.
    #[doc(hidden)]
    fn underlay(&self) -> Option<Underlay> {
        None
    }

    /// The commands that it may add, so that functions can be checked before there is a world. They are not run:
    /// those that [`Self::build`] adds are. That is not offered to outside plugins, whose commands work without it.
    #[doc(hidden)]
    fn commands(&self) -> Vec<Command> {
        Vec::new()
    }

    /// Registers its hooks. The world is open, and nobody has joined. An error stops the server from starting.
    fn build(&self, setup: &mut Setup) -> anyhow::Result<()>;
}

/// The parts of a tick, in order. Within one, systems run in the order in which they were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Finished jobs, logins and clients' intents come in.
    Receive,
    /// Intents and commands are checked, put to the guards and applied.
    Act,
    /// The world moves on. Most plugin systems belong here.
    Simulate,
    /// Bulk changes and arrivals whose chunks have loaded are applied.
    Edit,
    /// Clients are told what changed.
    Send,
    /// The last moment at which saved data may change. A checkpoint is taken right after.
    Save,
}

/// Systems that run in order, each with its deferred commands applied before the next.
#[derive(Default)]
pub(crate) struct Systems(Vec<(Owner, BoxedSystem)>);

impl Systems {
    pub fn add<M>(&mut self, world: &mut World, owner: Owner, system: impl IntoSystem<(), (), M>) {
        let mut system = Box::new(IntoSystem::into_system(system));
        system.initialize(world);
        self.0.push((owner, system));
    }

    pub fn run(&mut self, world: &mut World) {
        let pulse = world.resource::<Pulse>().clone();
        for (owner, system) in &mut self.0 {
            pulse.enter_system(system.name(), owner.0.as_ref().map(|plugin| plugin.0));
            owner.run(world, |world| {
                system.run((), world);
                system.apply_deferred(world);
                system.check_change_tick(world.change_tick());
            });
        }
    }
}

/// Every system, by when it runs.
#[derive(Default)]
pub(crate) struct Schedule {
    pub phases: [Systems; 6],
    /// Before a player's file is taken, for a checkpoint or because they leave.
    pub record_players: Systems,
    /// Before a checkpoint is taken.
    pub snapshot: Systems,
}

/// What a plugin registers its hooks with.
pub struct Setup<'a> {
    pub(crate) world: &'a mut World,
    pub(crate) schedule: &'a mut Schedule,
    pub(crate) owner: Owner,
}

impl Setup<'_> {
    /// The ECS world. Edits that are asked for here are done before the first player joins.
    pub fn world(&mut self) -> &mut World {
        self.world
    }

    /// Runs a system in every tick.
    pub fn system<M>(&mut self, phase: Phase, system: impl IntoSystem<(), (), M>) -> &mut Self {
        self.schedule.phases[phase as usize].add(self.world, self.owner.clone(), system);
        self
    }

    /// Lets systems send and read an event. Each one lasts until the end of the next tick.
    pub fn event<E: Event>(&mut self) -> &mut Self {
        if !self.world.contains_resource::<Events<E>>() {
            self.world.init_resource::<Events<E>>();
            self.schedule.phases[Phase::Save as usize].add(
                self.world,
                Owner::default(),
                Events::<E>::update_system,
            );
        }
        self
    }

    /// Adds a command. If one has its name already, this one's forms are added to it.
    pub fn command(&mut self, command: Command) -> &mut Self {
        self.world.resource_mut::<Grammar>().add(command, &self.owner);
        self
    }

    /// The same for several.
    #[doc(hidden)]
    pub fn commands(&mut self, commands: Vec<Command>) -> &mut Self {
        commands.into_iter().fold(self, Self::command)
    }

    /// Adds a say in whether actions are allowed. It is still asked after the plugin has panicked.
    pub fn guard(&mut self, guard: impl Fn(&World, &Action) -> Verdict + Send + Sync + 'static) -> &mut Self {
        self.world.resource_mut::<Guards>().0.push((self.owner.clone(), Box::new(guard)));
        self
    }

    /// Loads a resource that belongs to the whole world, and saves it in each checkpoint after a change.
    pub fn saved_resource<S: SavedState + Resource + Default>(&mut self) -> anyhow::Result<&mut Self> {
        let key = Key::world_state(S::KEY);
        let is_plain = S::KEY.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'));
        anyhow::ensure!(is_plain, "`{}` is not a valid key for a saved state", S::KEY);
        let stored = self.world.resource::<Saver>().storage.read(&key);
        let load = || anyhow::Ok(stored?.as_ref().map(state::decode::<S>).transpose()?.unwrap_or_default());
        let resource = load().with_context(|| format!("cannot read {key}"))?;
        // A new resource counts as changed, but an untouched one should not be written.
        let mut untouched = Some(state::encode(&resource)?);
        self.world.insert_resource(resource);

        let owner = self.owner.clone();
        let snapshot = move |resource: Option<Res<S>>, mut saver: ResMut<Saver>| {
            let Some(resource) = resource.filter(|resource| resource.is_changed()) else { return };
            match owner.catch(|| state::encode(&*resource)) {
                Some(Ok(encoded)) if untouched.take().as_ref() != Some(&encoded) => {
                    saver.add_file(key.clone(), encoded.into())
                }
                Some(Err(error)) => owner.switch_off(&format!("cannot be saved ({error})")),
                _ => {}
            }
        };
        // The host owns this system, so what a plugin did before it panicked is still saved.
        self.schedule.snapshot.add(self.world, Owner::default(), snapshot);
        Ok(self)
    }
}

/// Hooks for the game's own rules. They are not offered to plugins, and a panic in one ends the server.
pub trait CoreSetup {
    /// Hands every intent of every player to a function, in the order in which they were sent.
    fn on_intent(&mut self, handler: fn(&mut World, Entity, &Intent)) -> &mut Self;
    /// Runs a system that writes what has changed into each player's [`PlayerFile`](crate::player::PlayerFile).
    fn record_players<M>(&mut self, system: impl IntoSystem<(), (), M>) -> &mut Self;
    /// Runs a system before any of those, so that what it does to a leaving player is saved, also at a stop.
    /// A panic in a plugin's costs only that plugin.
    fn before_recording<M>(&mut self, system: impl IntoSystem<(), (), M>) -> &mut Self;
    /// Runs a system just before each checkpoint is taken, to write live things into their chunks.
    fn before_checkpoint<M>(&mut self, system: impl IntoSystem<(), (), M>) -> &mut Self;
}

impl CoreSetup for Setup<'_> {
    fn on_intent(&mut self, handler: fn(&mut World, Entity, &Intent)) -> &mut Self {
        self.world.resource_mut::<IntentHandlers>().0.push(handler);
        self
    }

    fn record_players<M>(&mut self, system: impl IntoSystem<(), (), M>) -> &mut Self {
        self.schedule.record_players.add(self.world, Owner::default(), system);
        self
    }

    fn before_recording<M>(&mut self, system: impl IntoSystem<(), (), M>) -> &mut Self {
        self.schedule.record_players.add(self.world, self.owner.clone(), system);
        self.schedule.record_players.0.rotate_right(1);
        self
    }

    fn before_checkpoint<M>(&mut self, system: impl IntoSystem<(), (), M>) -> &mut Self {
        self.schedule.snapshot.add(self.world, Owner::default(), system);
        self
    }
}

/// Whose code is running: a plugin's, or by default the server's own. As a resource, the one running now.
#[derive(Clone, Default, Resource)]
pub struct Owner(Option<Arc<(&'static str, AtomicBool)>>);

/// Every plugin by name, with `None` for those that the operator switched off.
#[derive(Default, Resource)]
pub(crate) struct PluginList(pub Vec<(&'static str, Option<Owner>)>);

impl Owner {
    /// The owner of the code that is running, to be kept with a callback that it hands over.
    pub fn current(world: &World) -> Self {
        world.resource::<Self>().clone()
    }

    pub(crate) fn plugin(name: &'static str) -> Self {
        Self(Some(Arc::new((name, AtomicBool::new(false)))))
    }

    /// Whether it is a plugin that has been switched off.
    pub fn has_failed(&self) -> bool {
        self.0.as_ref().is_some_and(|plugin| plugin.1.load(Ordering::Relaxed))
    }

    /// Runs the owner's code, unless it has been switched off. `None` if it did not run to its end.
    pub fn run<R>(&self, world: &mut World, code: impl FnOnce(&mut World) -> R) -> Option<R> {
        if self.0.is_none() {
            return Some(code(world));
        }
        if self.has_failed() {
            return None;
        }
        let outer = std::mem::replace(&mut *world.resource_mut::<Self>(), self.clone());
        let result = self.catch(|| code(world));
        *world.resource_mut::<Self>() = outer;
        result
    }

    /// Runs the owner's code even if it has been switched off. A plugin's panic switches it off.
    pub fn catch<R>(&self, code: impl FnOnce() -> R) -> Option<R> {
        let Some((name, _)) = self.0.as_deref() else { return Some(code()) };
        let _charges = (crate::profile::charge_plugin(name), crate::metrics::charge_plugin(name));
        catch_unwind(AssertUnwindSafe(code)).map_err(|_| self.switch_off("panicked")).ok()
    }

    pub(crate) fn switch_off(&self, cause: &str) {
        if let Some((name, has_failed)) = self.0.as_deref()
            && !has_failed.swap(true, Ordering::Relaxed)
        {
            tracing::error!("The plugin {name} {cause}, and is switched off until the next start");
        }
    }
}
