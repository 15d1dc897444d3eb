//! `valence-peer PORT VIEW_DISTANCE flat|solid`. Its console knows `tp NAME X Y Z` and `longest`.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use valence::client::{VisibleChunkLayer, VisibleEntityLayers};
use valence::prelude::*;

/// The layers of Skyholm's flat world, and of each section of the solid one, from the bottom.
const FLAT: [(BlockState, u32); 3] =
    [(BlockState::BEDROCK, 1), (BlockState::DIRT, 2), (BlockState::GRASS_BLOCK, 1)];
const SOLID: [(BlockState, u32); 2] = [(BlockState::STONE, 15), (BlockState::DIRT, 1)];

#[derive(Resource)]
struct Ground {
    chunk: UnloadedChunk,
    surface_y: f64,
    view_distance: u8,
    /// Whether it is one square of chunks, made at the start, in place of an endless plain.
    is_solid: bool,
}

#[derive(Resource)]
struct Console(Mutex<Receiver<String>>);

#[derive(Resource)]
struct Ticks {
    started: Instant,
    longest: Duration,
}

fn main() {
    let arguments: Vec<_> = std::env::args().collect();
    let port: u16 = arguments[1].parse().expect("a port");
    let ground = ground(arguments[2].parse().expect("a view distance"), arguments[3] == "solid");
    let (typed, lines) = channel();
    std::thread::spawn(move || {
        std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| typed.send(line))
    });
    App::new()
        .insert_resource(NetworkSettings {
            address: ([127, 0, 0, 1], port).into(),
            connection_mode: ConnectionMode::Offline,
            max_connections: 4096,
            max_players: 4096,
            ..Default::default()
        })
        .insert_resource(ground)
        .insert_resource(Console(Mutex::new(lines)))
        .insert_resource(Ticks { started: Instant::now(), longest: Duration::ZERO })
        .add_plugins(DefaultPlugins)
        .add_systems(Startup, make_world)
        .add_systems(First, |mut ticks: ResMut<Ticks>| ticks.started = Instant::now())
        .add_systems(Update, (admit, serve_console, extend_plain, despawn_disconnected_clients).chain())
        .add_systems(Last, |mut ticks: ResMut<Ticks>| {
            ticks.longest = ticks.longest.max(ticks.started.elapsed())
        })
        .run();
}

fn ground(view_distance: u8, is_solid: bool) -> Ground {
    let layers = if is_solid { SOLID.repeat(8) } else { FLAT.into() };
    let blocks: Vec<_> = layers.iter().flat_map(|&(block, count)| (0..count).map(move |_| block)).collect();
    let mut chunk = UnloadedChunk::with_height(384);
    for (y, &block) in (0..).zip(&blocks) {
        (0..256).for_each(|cell| _ = chunk.set_block_state(cell % 16, y, cell / 16, block));
    }
    chunk.shrink_to_fit();
    Ground { chunk, surface_y: blocks.len() as f64 - 64.0, view_distance, is_solid }
}

fn make_world(
    mut commands: Commands,
    server: Res<Server>,
    dimensions: Res<DimensionTypeRegistry>,
    biomes: Res<BiomeRegistry>,
    ground: Res<Ground>,
) {
    let mut layer = LayerBundle::new(ident!("overworld"), &dimensions, &biomes, &server);
    if ground.is_solid {
        let side = -i32::from(ground.view_distance)..=i32::from(ground.view_distance);
        for x in side.clone() {
            side.clone().for_each(|z| _ = layer.chunk.insert_chunk([x, z], ground.chunk.clone()));
        }
    }
    commands.spawn(layer);
}

type Newcomer<'a> = (
    &'a mut EntityLayerId,
    &'a mut VisibleChunkLayer,
    &'a mut VisibleEntityLayers,
    &'a mut Position,
    &'a mut ViewDistance,
);

fn admit(
    mut newcomers: Query<Newcomer, Added<Client>>,
    layers: Query<Entity, With<ChunkLayer>>,
    ground: Res<Ground>,
) {
    for (mut own_layer, mut chunks, mut entities, mut position, mut view) in &mut newcomers {
        (own_layer.0, chunks.0) = (layers.single(), layers.single());
        entities.0.insert(layers.single());
        position.set([0.5, ground.surface_y, 0.5]);
        // valence's view is a circle, which must be wider to take in the square's corners.
        view.set(if ground.is_solid { ground.view_distance * 3 / 2 } else { ground.view_distance });
    }
}

fn extend_plain(
    mut layers: Query<&mut ChunkLayer>,
    views: Query<(Ref<Client>, View, OldView)>,
    ground: Res<Ground>,
) {
    let mut layer = layers.single_mut();
    for (client, view, old_view) in views.iter().filter(|_| !ground.is_solid) {
        if client.is_added() || view.get() != old_view.get() {
            for position in view.get().iter() {
                if layer.chunk(position).is_none() {
                    layer.insert_chunk(position, ground.chunk.clone());
                }
            }
        }
    }
}

fn serve_console(
    console: Res<Console>,
    mut ticks: ResMut<Ticks>,
    mut players: Query<(&Username, &mut Position)>,
) {
    for line in console.0.lock().expect("only this system locks it").try_iter() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["longest"] => {
                println!("{} ms at most", std::mem::take(&mut ticks.longest).as_secs_f64() * 1000.0)
            }
            ["tp", name, x, y, z] => {
                let (_, mut position) = players.iter_mut().find(|(own, _)| own.0 == name).expect("a player");
                position.set([x, y, z].map(|number| number.parse::<f64>().expect("a coordinate")));
            }
            _ => panic!("`{line}` is not a command"),
        }
    }
}
