//! The API for plugins. `docs/plugins.md`, in Skyholm's source, builds one step by step.
//!
//! A plugin registers systems, commands, guards and saved state in [`Plugin::build`]. If it panics
//! later, it is switched off and the server carries on. [`testing`] runs it in a server with mock players.
//!
//! ```
//! use skyholm::plugin::*;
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

pub mod testing;

pub use skyholm_plugin::*;
