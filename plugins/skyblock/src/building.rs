//! Putting islands in the world.

use std::collections::HashSet;
use std::sync::Arc;

use rand::Rng;
use rand::distributions::WeightedIndex;
use rand::rngs::StdRng;
use skyholm_game::templates::{Paste, Piece, paste};
use skyholm_host::arrival::{footing_at, override_spawn, with_footing};
use skyholm_host::clock::Chance;
use skyholm_host::dimension::ChunkAccess;
use skyholm_host::packs::FirstSpawnOwner;
use skyholm_host::when_loaded;
use skyholm_plugin::*;
use skyholm_teams::{self as teams, Claim};
use skyholm_world::{Area, ChunkMap};

use crate::NAME;
use crate::config::Config;
use crate::config::spawn::Height;
use crate::config::templates::{IslandTemplate, Spread, Surroundings};
use crate::islands::{Layout, PlacedSpread, Site, SpawnPoint};

/// How many taken cells one island may pass over. Only a change of `islandDistance` makes there be any.
const MAX_SKIPPED_CELLS: usize = 100_000;

/// The names, in lower case, and the players, whose islands are being built.
#[derive(Default, Resource)]
pub struct UnderWay {
    pub names: HashSet<String>,
    pub players: HashSet<Uuid>,
}

/// Builds the spawn island if the world is new, and has new players arrive on it.
pub fn prepare(world: &mut World) {
    world.init_resource::<UnderWay>();
    let config = Config::of(world);
    if !world.resource::<Level>().is_new() {
        return apply_spawn(world);
    }
    if let Some(end) = world.resource::<Dimensions>().find("the_end").filter(|_| config.world.is_end_void) {
        place_blocks(world, end, vec![([0, 64, 0].into(), BlockState::BEDROCK.into())], |_, _| {});
    }
    if !world.resource::<FirstSpawnOwner>().is(NAME) {
        return;
    }
    let template = config.templates.spawn.clone().unwrap_or_else(|| config.templates.current(None));
    let cell =
        if config.spawn.skips_centre { world.resource_mut::<Layout>().spiral.next_cell() } else { [0, 0] };
    build_in_cell(world, cell, template, |world, built| match built {
        Ok(site) => with_footing(world, site.arrival(world), |world, found| {
            if found.dimension == DimensionId::OVERWORLD {
                world.resource_mut::<Level>().set_spawn(BlockPos::from_pos(found.position), found.yaw);
            }
            let world_spawn = world.resource::<Level>().spawn().0.into();
            let mut layout = world.resource_mut::<Layout>();
            (layout.spawn, layout.world_spawn) = (Some(site), world_spawn);
            apply_spawn(world);
        }),
        Err(error) => tracing::error!("The spawn island could not be built: {error}"),
    });
}

pub fn apply_spawn(world: &mut World) {
    let layout = world.resource::<Layout>();
    if let Some(arrival) = layout.spawn.as_ref().map(|site| site.arrival(world)) {
        override_spawn(world, layout.world_spawn.into(), arrival);
    }
}

/// Builds a template in the next free cell. `done` runs in the tick in which its blocks appear.
pub fn build_island(
    world: &mut World,
    template: Arc<IslandTemplate>,
    done: impl FnOnce(&mut World, Result<Site, String>) + Send + Sync + 'static,
) {
    let config = Config::of(world);
    let free = (0..MAX_SKIPPED_CELLS).find_map(|_| {
        let cell = world.resource_mut::<Layout>().spiral.next_cell();
        let (claim, spawn) = (claim_of(&config, cell), world.resource::<Layout>().spawn.as_ref());
        (!teams::is_claimed(world, &claim) && spawn.is_none_or(|spawn| !spawn.claim.overlaps(&claim)))
            .then_some(cell)
    });
    match free {
        Some(cell) => build_in_cell(world, cell, template, done),
        None => done(world, Err("no free cell was found. Has `islandDistance` been lowered?".into())),
    }
}

/// A template with its lowest corner at `origin`, after its spreads, and where those are.
pub fn plan(
    world: &mut World,
    island: &IslandTemplate,
    origin: BlockPos,
    has_border: bool,
    has_spreads: bool,
) -> (Paste, Vec<PlacedSpread>) {
    let mut all = Paste { lets_fall: Config::of(world).world.lets_fall, ..Paste::default() };
    let spreads = if has_spreads { &island.spreads[..] } else { &[] };
    let placed = add_spreads(world, &mut all, spreads, Piece::new(island.template.clone(), origin).area());
    let piece = Piece::new(island.template.clone(), origin);
    let (area, surroundings) = (piece.area(), island.surroundings.clone());
    all.pieces.push(piece);
    if has_border && !surroundings.blocks.is_empty() {
        all.touches.push((
            area.grown(surroundings.margin),
            Box::new(move |chunks, rng| surround(chunks, rng, area, &surroundings)),
        ));
    }
    (all, placed)
}

/// Adds spreads around a box, and says where each will be.
pub fn add_spreads(
    world: &mut World,
    all: &mut Paste,
    spreads: &[Spread],
    around: Area,
) -> Vec<PlacedSpread> {
    let (chance, span) =
        (&mut world.resource_mut::<Chance>().into_inner().0, <[i32; 3]>::from(around.max - around.min));
    let placed = spreads.iter().map(|spread| {
        let offset: [i32; 3] = std::array::from_fn(|axis| {
            let [a, b] = spread.offsets.map(|end| end[axis]);
            let to_centre = (span[axis] + 1) / 2 - spread.template.size()[axis] / 2;
            chance.gen_range(a.min(b)..=a.max(b)) + if spread.is_centred { to_centre } else { 0 }
        });
        all.pieces.push(Piece::new(spread.template.clone(), around.min + offset.into()));
        PlacedSpread { name: spread.name.clone(), position: (around.min + offset.into()).into() }
    });
    placed.collect()
}

fn build_in_cell(
    world: &mut World,
    cell: [i32; 2],
    island: Arc<IslandTemplate>,
    done: impl FnOnce(&mut World, Result<Site, String>) + Send + Sync + 'static,
) {
    let config = Config::of(world);
    let dimension =
        world.resource::<Dimensions>().find(&config.spawn.dimension).unwrap_or(DimensionId::OVERWORLD);
    let [x, z] = cell.map(|index| along_grid(&config, index));
    let column = BlockPos::new(x, 0, z) + island.offset;
    when_loaded(world, dimension, Area::around(column, 0), None, move |world| {
        let chunks = world.resource::<Dimensions>()[dimension].chunks();
        let (bottom, top) = (chunks.kind().min_y(), chunks.kind().min_y() + chunks.kind().height());
        let y = height_at(chunks, config.spawn.height, column) + island.offset.y;
        let origin = BlockPos { y: y.min(top - island.template.size()[1]).max(bottom), ..column };

        let (mut all, spreads) = plan(world, &island, origin, true, true);
        let [width, _, length] = island.template.size();
        let (middle, rings) = (origin + BlockPos::new(width / 2, 0, length / 2), config.world.rings.clone());
        if let Some(area) = rings.last().map(|&(_, reach)| Area::around(middle, reach)) {
            all.touches.push((area, Box::new(move |chunks, _| paint_rings(chunks, area, middle, &rings))));
        }
        let in_world =
            |point: &SpawnPoint| SpawnPoint { position: (origin + point.position.into()).into(), ..*point };
        let spawns: Vec<_> = island.spawns.iter().map(in_world).collect();
        let (template, claim, counts) = (island.name.clone(), claim_of(&config, cell), Default::default());
        let site = Site {
            template,
            origin: origin.into(),
            claim,
            first_spawns: spawns.clone(),
            spawns,
            spreads,
            counts,
        };
        paste(world, dimension, all, |world, placed| {
            done(world, placed.map(|()| site).map_err(|error| error.to_string()))
        });
    });
}

/// A cell beyond the world stays beyond it, and is refused there.
fn along_grid(config: &Config, index: i32) -> i32 {
    index.saturating_mul(config.world.island_distance).clamp(-100_000_000, 100_000_000)
}

/// The cells tile the world. An island grows east and south from its origin, so its cell leans that way.
fn claim_of(config: &Config, cell: [i32; 2]) -> Claim {
    let distance = config.world.island_distance;
    let edge = |index| {
        (along_grid(config, index) + config.templates.default_offset - distance / 2 + (distance / 4).min(64))
            >> 4
    };
    Claim {
        dimension: config.spawn.dimension.clone(),
        min: cell.map(edge),
        max: cell.map(|index| edge(index + 1) - 1),
    }
}

fn height_at(chunks: &ChunkMap, height: Height, column: BlockPos) -> i32 {
    match height {
        Height::Set(y) => y,
        Height::Scanned { bottom, top, fallback, offset } => {
            (bottom..=top)
                .rev()
                .find(|&y| footing_at(chunks, BlockPos { y, ..column }).is_some())
                .unwrap_or(fallback)
                + offset
        }
    }
}

fn surround(chunks: &mut ChunkMap, rng: &mut StdRng, island: Area, surroundings: &Surroundings) {
    let Ok(weights) = WeightedIndex::new(surroundings.blocks.iter().map(|block| u64::from(block.1))) else {
        return;
    };
    for position in (1..=surroundings.margin).flat_map(|margin| island.grown(margin).surface()) {
        // What is above or below the world is left out.
        chunks.set_block(position, surroundings.blocks[rng.sample(&weights)].0).ok();
    }
}

fn paint_rings(chunks: &mut ChunkMap, area: Area, middle: BlockPos, rings: &[(u16, i32)]) {
    for (x, z) in (area.min.x..=area.max.x)
        .step_by(4)
        .flat_map(|x| (area.min.z..=area.max.z).step_by(4).map(move |z| (x, z)))
    {
        let distance = f64::from(x - middle.x).hypot(f64::from(z - middle.z));
        if let Some(&(biome, _)) = rings.iter().find(|ring| distance <= ring.1.into()) {
            chunks.set_biome(BlockPos::new(x, 0, z), biome).expect("the area was declared");
        }
    }
}
