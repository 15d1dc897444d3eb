//! What there is to know of one block's surroundings, for rules that say what appears where.

use skyholm_data::registry::climate;
use skyholm_data::text::{Color, IntoText};
use skyholm_data::{Difficulty, Text, short_id};
use skyholm_host::dimension::Dimensions;
use skyholm_host::level::Level;
use skyholm_world::chunk::Heightmap;

use crate::prelude::*;
use crate::{places, weather};

/// Ticks in a day.
pub const DAY: i64 = 24_000;

/// A block of a dimension that exists.
#[derive(Clone, Copy)]
pub struct Spot<'a> {
    /// The ECS world.
    pub world: &'a World,
    /// The dimension.
    pub dimension: DimensionId,
    /// The block.
    pub cell: BlockPos,
}

impl<'a> Spot<'a> {
    /// The block that a location is in.
    pub fn at(world: &'a World, at: Location) -> Self {
        Self { world, dimension: at.dimension, cell: BlockPos::from_pos(at.position) }
    }

    /// The dimension's loaded chunks.
    pub fn chunks(self) -> &'a ChunkMap {
        places::chunks(self.world, self.dimension)
    }

    /// The dimension's id, without `minecraft:`.
    pub fn dimension_name(self) -> &'a str {
        short_id(self.world.resource::<Dimensions>()[self.dimension].name())
    }

    /// The block that is there.
    pub fn block(self) -> BlockState {
        self.chunks().block(self.cell)
    }

    /// The biome's id, without `minecraft:`. It is empty where nothing is loaded.
    pub fn biome(self) -> &'a str {
        self.chunks()
            .chunk(self.cell.to_chunk_pos())
            .map_or("", |chunk| short_id(chunk.biome_name(self.cell)))
    }

    /// From 0 to 15, at this hour and in this weather.
    pub fn light(self) -> u8 {
        self.chunks().chunk(self.cell.to_chunk_pos()).map_or(0, |chunk| {
            let sky = chunk.light(Layer::Sky, self.cell);
            sky.saturating_sub(weather::darkness_in(self.world, self.dimension))
                .max(chunk.light(Layer::Block, self.cell))
        })
    }

    /// The y above the column's highest block or fluid.
    pub fn surface(self) -> i32 {
        top(self.chunks(), self.cell, Heightmap::MotionBlocking)
    }

    /// The same, leaves aside.
    pub fn roof(self) -> i32 {
        top(self.chunks(), self.cell, Heightmap::MotionBlockingNoLeaves)
    }

    /// Whether the dimension has rain.
    pub fn is_raining(self) -> bool {
        self.chunks().kind().has_sky_light() && weather::is_raining(self.world)
    }

    /// Whether it has a thunderstorm.
    pub fn is_thundering(self) -> bool {
        self.is_raining() && weather::is_thundering(self.world)
    }

    /// What wet weather brings here: `rain`, `snow`, or in a dry biome `cloud`.
    pub fn downfall(self) -> &'static str {
        match self.chunks().chunk(self.cell.to_chunk_pos()).map(|chunk| climate(chunk.biome(self.cell))) {
            Some(climate) if !climate.has_precipitation => "cloud",
            Some(climate) if weather::is_freezing(climate, self.cell.y) => "snow",
            _ => "rain",
        }
    }

    /// Whole days since the world was made. Sleep does not add to them.
    pub fn day(self) -> i64 {
        self.world.resource::<Level>().age() / DAY
    }

    /// From 0 at sunrise to 23,999.
    pub fn time_of_day(self) -> i64 {
        let fixed = self.world.resource::<Dimensions>()[self.dimension].rules().fixed_time;
        fixed.unwrap_or(self.world.resource::<Level>().day_time()).rem_euclid(DAY)
    }

    /// From 0, which is full, to 7.
    pub fn moon_phase(self) -> i64 {
        self.world.resource::<Level>().day_time().div_euclid(DAY).rem_euclid(8)
    }

    /// From 0 at the new moon to 1.
    pub fn moon_brightness(self) -> f64 {
        (self.moon_phase() - 4).abs() as f64 / 4.0
    }

    /// The server's difficulty.
    pub fn difficulty(self) -> Difficulty {
        rules::difficulty(self.world)
    }

    /// Vanilla's local difficulty, for a chunk that nobody has lived in.
    pub fn local_difficulty(self) -> f64 {
        let ticks = self.world.resource::<Level>().day_time() as f64;
        let of_age = ((ticks - 72_000.0) / 1_440_000.0).clamp(0.0, 1.0) / 4.0;
        let of_moon = (self.moon_brightness() / 4.0).min(of_age);
        let share = if self.difficulty() == Difficulty::Easy { 0.5 } else { 1.0 };
        f64::from(self.difficulty() as u8) * (0.75 + of_age + of_moon * share)
    }

    /// The height at which a body in this block would stand, on the shape of what is in or under it.
    pub fn footing(self) -> Option<f64> {
        let floor = f64::from(self.cell.y);
        let top =
            |at| collision::boxes_of(self.chunks().block(at), at).map(|own| own.max().y).reduce(f64::max);
        top(self.cell).or_else(|| top(self.cell.down())).filter(|&y| (y - floor).abs() <= 0.5)
    }
}

/// A line of an answer to "why does nothing spawn here?".
pub fn verdict_line(passes: bool, line: &str) -> Text {
    let (word, colour) = if passes { ("passed", Color::GREEN) } else { ("FAILED", Color::RED) };
    "".into_text() + word.color(colour) + format!(" {line}")
}

/// Whether nothing that dims the sky's light is above a block. Where the sky gives none, any block counts.
pub fn sees_sky(chunks: &ChunkMap, cell: BlockPos) -> bool {
    match chunks.chunk(cell.to_chunk_pos()) {
        Some(chunk) if chunks.kind().has_sky_light() => chunk.light(Layer::Sky, cell) == 15,
        _ => cell.y >= top(chunks, cell, Heightmap::MotionBlocking),
    }
}

fn top(chunks: &ChunkMap, column: BlockPos, map: Heightmap) -> i32 {
    let chunk = chunks.chunk(column.to_chunk_pos());
    chunk.map_or(chunks.kind().min_y(), |chunk| chunk.height(map, column.x, column.z))
}
