//! The real server in process, with mock clients and stepped ticks. No socket is opened and nothing sleeps.

mod access;
mod building;
mod chunks;
mod commands;
mod corpus;
mod harness;
mod inventory;
mod movement;
mod players;
mod plugins;
mod saving;
mod signs;
mod skyblock;
