//! Internal to Skyholm: chunks, light, generation and storage. Nothing here knows of the ECS.

pub mod area;
pub mod chunk;
pub mod chunk_map;
pub mod collision;
pub mod convert;
pub mod generation;
pub mod generator;
pub mod java_random;
pub mod jigsaw;
mod light;
pub mod originals;
pub mod path;
pub mod storage;
pub mod trees;

pub use skyholm_data::Block;

pub use crate::area::Area;
pub use crate::chunk::Chunk;
pub use crate::chunk_map::ChunkMap;
pub use crate::generator::Generator;
pub use crate::light::Layer;
