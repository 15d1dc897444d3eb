//! The settings of the lobby: where it is, what it is made of, and how it is protected.

use skyholm_data::{GAME_MODES, GameMode, WORLD_LIMIT, full_id};
use skyholm_formats::file;
use skyholm_formats::pack::{Node, Pack};
use skyholm_formats::region::RegionSet;
use skyholm_formats::template::Template;
use skyholm_host::packs::Loaded;
use skyholm_world::storage::DimensionFolder;

use super::construction::spawn_marker;
use super::{built_in, id_in};
use crate::prelude::*;

const PREGEN_FOLDER: &str = "ftbteambases/pregen_initial";
const OVERWORLD: &str = "minecraft:overworld";

pub struct LobbyConfig {
    pub dimension: String,
    pub template: Option<Arc<Template>>,
    pub y: i32,
    /// The regions that a new world starts with, by dimension.
    pub pregens: Vec<(String, Arc<RegionSet>)>,
    /// Where players arrive in a lobby that is pregenerated, or has no template.
    pub spawn: BlockPos,
    pub yaw: f32,
    pub game_mode: GameMode,
    pub claim: LobbyClaim,
}

pub struct LobbyClaim {
    pub centre: ChunkPos,
    /// In chunks. 0 is none, and 1 is the centre alone.
    pub radius: i32,
    pub is_round: bool,
    pub name: String,
    pub colour: Color,
}

impl LobbyConfig {
    /// A server with no bases has no lobby, so nothing that is named is looked for.
    pub fn read(pack: &Pack, loaded: &mut Loaded, root: Node, startup: Node, is_used: bool) -> Self {
        let lobby = root.get("lobby");
        // Late in 1.21 these moved to a file of their own.
        let [dimension_node, spawn, additional] =
            ["lobby_dimension", "lobby_spawn_pos", "additional_pregen_dimensions"]
                .map(|key| startup.get(key).or(lobby.get(key)));
        let dimension = id_in(dimension_node)
            .filter(|id| is_used && built_in::require_dimension(loaded, dimension_node, id));
        let dimension = dimension.unwrap_or(OVERWORLD.into());
        let mut names = vec![
            OVERWORLD.into(),
            "minecraft:the_nether".into(),
            "minecraft:the_end".into(),
            dimension.clone(),
        ];
        names.extend(
            listed_ids(additional)
                .filter(|id| is_used && built_in::require_dimension(loaded, additional, id)),
        );
        names.sort();
        names.dedup();
        let pregens = names.into_iter().filter_map(|name| Some((name.clone(), find_pregen(pack, &name)?)));
        let pregens: Vec<_> = pregens.collect();

        let named = lobby.get("lobby_structure_location");
        let id = if named.exists() { id_in(named) } else { Some(built_in::LOBBY.into()) };
        let is_pregenerated = pregens.iter().any(|own| own.0 == dimension);
        let template =
            id.filter(|id| is_used && !(is_pregenerated && id == built_in::LOBBY)).and_then(|id| {
                built_in::template(pack, named, &id)
                    .or_else(|| built_in::template(pack, named, built_in::LOBBY))
            });
        if template.as_ref().is_some_and(|own| spawn_marker(own).is_none()) && !is_pregenerated {
            named.warn("the lobby has no `spawn_point` marker, so players arrive at its corner");
        }
        Self {
            dimension,
            template,
            y: lobby.get("lobby_y_pos").int(-64..=256).unwrap_or(0),
            pregens,
            spawn: spawn.ints(1 - WORLD_LIMIT..=WORLD_LIMIT - 1).unwrap_or_default().into(),
            yaw: (lobby.get("lobby_player_yaw").number().unwrap_or(0.0) % 360.0) as f32,
            game_mode: lobby.get("lobby_game_mode").choice(&GAME_MODES).unwrap_or(GameMode::Adventure),
            claim: LobbyClaim::read(root.get("autoclaiming"), lobby.get("lobby_claim_center")),
        }
    }
}

impl LobbyClaim {
    pub fn contains(&self, chunk: ChunkPos) -> bool {
        let [x, z] = [chunk.x - self.centre.x, chunk.z - self.centre.z].map(|length| i64::from(length).abs());
        let radius = i64::from(self.radius);
        if self.is_round { x * x + z * z < radius * radius } else { x.max(z) < radius }
    }

    fn read(node: Node, centre: Node) -> Self {
        let [x, z] = centre.ints(-WORLD_LIMIT / 16..=WORLD_LIMIT / 16).unwrap_or_default();
        let colour = node.get("lobby_claim_color");
        let parsed = colour.text().and_then(|text| {
            Color::try_from(text).map_err(|_| colour.error("this must be a colour, such as #FF40FF")).ok()
        });
        Self {
            centre: ChunkPos::new(x, z),
            radius: node.get("lobby_radius").int(0..=i32::MAX).unwrap_or(0),
            is_round: node.get("lobby_shape").choice(&[("square", false), ("circle", true)]).unwrap_or(false),
            name: node.get("server_team_name").text().unwrap_or("Lobby").into(),
            colour: parsed.unwrap_or(Color::rgb(0xff, 0x40, 0xff)),
        }
    }
}

/// The mod's code reads a list, and its manual shows one text with commas.
fn listed_ids(node: Node) -> impl Iterator<Item = String> {
    let texts: Vec<_> = match node.json().and_then(|value| value.as_str()) {
        Some(text) => text.split(',').collect(),
        None => node.items().filter_map(Node::text).collect(),
    };
    texts.into_iter().map(str::trim).filter(|id| !id.is_empty()).map(full_id)
}

fn find_pregen(pack: &Pack, dimension: &str) -> Option<Arc<RegionSet>> {
    let name = format!("{PREGEN_FOLDER}/{}", DimensionFolder::of(dimension)?.path());
    let folder = file::find(pack.folder(), name.trim_end_matches('/'))?;
    RegionSet::find(&folder).map_err(|error| pack.fail(&folder, &error)).ok()?.map(Arc::new)
}
