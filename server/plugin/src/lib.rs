//! The API for Skyholm's plugins, offered as `skyholm::plugin`.
//!
//! A plugin registers systems, commands, guards and saved state in [`Plugin::build`]. If it panics
//! later, it is switched off and the server carries on.
//!
//! ```
//! use skyholm_plugin::*;
//!
//! struct Greeter;
//!
//! impl Plugin for Greeter {
//!     fn name(&self) -> &'static str {
//!         "greeter"
//!     }
//!
//!     fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
//!         let hello = Command::new("hello", 0, "Says hello.").on(form(""), |call| call.reply("Hello!"));
//!         setup.command(hello).system(Phase::Simulate, greet);
//!         Ok(())
//!     }
//! }
//!
//! fn greet(mut joins: EventReader<PlayerJoinedEvent>, mut commands: Commands) {
//!     for &PlayerJoinedEvent { player, .. } in &mut joins {
//!         commands.add(move |world: &mut World| tell(world, player, "Welcome!"));
//!     }
//! }
//! ```

// bevy's derive macros look for the name `bevy_ecs`, so importing `*` from here is enough for them.
pub use bevy_ecs::prelude::{
    Commands, Component, Entity, Event, EventReader, EventWriter, Query, Res, ResMut, Resource, World,
};
pub use skyholm_data::registry::DimensionKind;
pub use skyholm_data::text::{Color, IntoText};
pub use skyholm_data::{BlockPos, BlockState, ChunkPos, Compound, DVec3, ItemKind, ItemStack, Text, Uuid};
pub use skyholm_formats::state::{SavedState, SavedStates, StateError};
pub use skyholm_game::{
    DamagedEvent, DiedEvent, Gait, MobCategory, MobKind, MobSpawn, MobSpawnedEvent, MobTurn,
    PluginItemUsedEvent, Respawning, SpawnError, SpawnReason, add_goal, add_mob_kind, add_recipe,
    add_spawn_guard, close_menu, give, icon, mob_kind, open_buttons, plugin_item, plugin_item_id, spawn_mob,
};
pub use skyholm_host::arrival::{Arrival, arrive, spawn_arrival, spawn_location};
pub use skyholm_host::command::{
    BlockCoordinates, Call, Command, CommandError, CommandResult, Form, Message, Phrase, Selector, Source,
    Word, form,
};
pub use skyholm_host::dimension::{
    Dimension, DimensionError, DimensionId, Dimensions, create_dimension, drop_dimension,
};
pub use skyholm_host::edit::{EditError, EditResult, place_blocks};
pub use skyholm_host::entity::Location;
pub use skyholm_host::guard::{Action, ActionKind, Cause, Force, Verdict};
pub use skyholm_host::level::Level;
pub use skyholm_host::player::{Player, PlayerJoinedEvent, PlayerLeftEvent, PlayerStates, Players, tell};
pub use skyholm_host::plugin::{Phase, Plugin, Setup};
pub use skyholm_host::prompt::{ask, chat_button, show_progress};
pub use skyholm_world::{Block, Generator};
pub use {anyhow, bevy_ecs};

/// What a plugin needs to add to new chunks, or to act on structures' data markers, with [`Setup::decorate`].
pub mod generation {
    pub use skyholm_data::turn::Turn;
    pub use skyholm_world::Area;
    pub use skyholm_world::chunk::Heightmap;
    pub use skyholm_world::generation::{Canvas, Decorations, Decorator, Land, Step};
}
