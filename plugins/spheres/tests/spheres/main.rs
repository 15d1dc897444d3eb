//! Spheres, from packs on disk to finished chunks. None of these needs a server.

mod corpus;
mod decorators;
mod files;
mod harness;
mod rooms;
mod systems;
mod types;
