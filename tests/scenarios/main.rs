//! The real server in process, with mock clients and stepped ticks. No socket is opened and nothing sleeps.

mod access;
mod building;
mod chunks;
mod commands;
mod conservation;
mod containers;
mod corpus;
mod crafting;
mod decorations;
mod drops;
mod effects;
mod enchantments;
mod harness;
mod inventory;
mod movement;
mod players;
mod plugins;
mod prompts;
mod saving;
mod signs;
mod skyblock;
mod vitals;
