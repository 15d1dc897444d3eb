//! What Skyholm's plugins are offered. Use it as `skyholm::plugin`, which adds the test harness.
//!
//! All that is documented here is promised for later releases. Items that are hidden from the docs are not.

// bevy's derive macros look for the name `bevy_ecs`, so importing `*` from here is enough for them.
pub use bevy_ecs::prelude::{
    Commands, Component, Entity, Event, EventReader, EventWriter, Query, Res, ResMut, Resource, World,
};
pub use skyholm_data::registry::DimensionKind;
pub use skyholm_data::text::{Color, IntoText};
pub use skyholm_data::{
    BlockKind, BlockPos, BlockState, ChunkPos, Compound, DVec3, Direction, Hand, ItemKind, ItemStack,
    PropName, PropValue, Text, Uuid,
};
pub use skyholm_formats::state::{SavedState, SavedStates, StateError};
pub use skyholm_game::{
    BlockBrokenEvent, BlockPlacedEvent, DamagedEvent, DiedEvent, Gait, Inventory, MobCategory, MobKind,
    MobSpawn, MobSpawnedEvent, MobTurn, PluginItemUsedEvent, Respawning, SpawnError, SpawnReason, add_goal,
    add_mob_kind, add_recipe, add_spawn_guard, close_menu, give, icon, mob_kind, open_buttons, plugin_item,
    plugin_item_id, spawn_mob,
};
pub use skyholm_host::access::has_permission;
pub use skyholm_host::arrival::{Arrival, arrive, spawn_arrival, spawn_location};
pub use skyholm_host::command::{
    Argument, BlockCoordinates, Call, Command, CommandError, CommandResult, Form, Message, Phrase, Reader,
    Selector, Source, Syntax, Word, form,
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
pub use skyholm_world::chunk_map::Unchangeable;
pub use skyholm_world::{Block, Generator};
pub use {anyhow, bevy_ecs};

/// What a [`Compound`] holds.
pub mod nbt {
    pub use skyholm_data::{List, Value};
}

/// What a plugin needs to add to new chunks, or to act on structures' data markers, with [`Setup::decorate`].
pub mod generation {
    pub use skyholm_data::turn::Turn;
    pub use skyholm_world::Area;
    pub use skyholm_world::chunk::Heightmap;
    pub use skyholm_world::generation::{Canvas, Decorations, Decorator, Land, Step};
}

/// Runs a command as an entity and where it stands, with every permission, and says whether it succeeded.
///
/// This reaches what the API has no function for, such as `gamemode`, `effect`, `playsound`, `clear` and `kick`.
/// Nobody is shown its answer or its error. Never put what a player has typed into `line`.
pub fn run_command(world: &mut World, entity: Entity, line: &str) -> bool {
    const HIGHEST_LEVEL: u8 = 4;
    let Some(&location) = world.get::<Location>(entity) else { return false };
    let source = Source::silent(world, Some(entity), location, HIGHEST_LEVEL);
    skyholm_host::command::run(world, source, line) > 0
}
