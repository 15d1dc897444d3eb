//! The mod's settings and base definitions.

mod built_in;
pub mod construction;
pub mod definition;
pub mod lobby;
pub mod worldgen;

use skyholm_formats::pack::{Document, Level as Severity, Node, Pack};
use skyholm_host::packs::{Loaded, SpawnRank};

use self::definition::Definition;
use self::lobby::LobbyConfig;
use self::worldgen::Terrain;
use crate::NAME;
use crate::prelude::*;

pub struct Config {
    /// Those that can be built, in the menu's order.
    pub definitions: Vec<Arc<Definition>>,
    pub lobby: LobbyConfig,
    pub terrain: Terrain,
    pub nether: NetherConfig,
    pub clears_on_join: bool,
    pub heals_on_join: bool,
    pub clears_on_leave: bool,
    pub spectators_use_portal: bool,
    pub shows_dev_mode: bool,
    /// Between shared bases, in regions.
    pub gap: i32,
    pub home_level: u8,
}

pub struct NetherConfig {
    pub allows_portals: bool,
    pub has_entry_for_each_team: bool,
    /// The least and the most that an entry lies from 0, 0.
    pub distances: [i32; 2],
    pub portal_y: Option<i32>,
}

#[derive(Resource)]
pub struct Current(pub Arc<Config>);

impl Config {
    /// The one that is in force. A reload puts another in its place, and leaves this one as it is.
    pub fn of(world: &World) -> Arc<Self> {
        world.resource::<Current>().0.clone()
    }
}

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let [server, startup] = ["server", "startup"].map(|name| file(pack, name));
    let (root, general) = (server.root(), server.root().get("general"));
    let files = pack.data.all("ftb_base_definitions", &["json"]);
    let has_lobby = !files.is_empty();
    built_in::add_type(pack, loaded);
    let terrain = Terrain::read(root.get("worldgen"), &loaded.dimensions);
    let parsed =
        files.into_iter().filter_map(|(id, files)| Definition::read(pack, loaded, id, files.last()?));
    let parsed: Vec<_> = parsed.collect();
    pack.count(NAME, "definitions", parsed.len());
    if !parsed.is_empty() {
        loaded.claim_first_spawn(SpawnRank::Lobby);
    }
    let mut definitions: Vec<_> = parsed.into_iter().flatten().map(Arc::new).collect();
    definitions.sort_by(|a, b| (a.order, &a.description).cmp(&(b.order, &b.description)));

    // The mod keeps this among each client's settings, whose others are of no use here.
    let client = pack.find_config("ftbteambases-client.snbt").map(|path| pack.json_file(&path));
    let of_client = client.as_ref().map_or(root.nothing(), |own| own.root().get("general.show_dev_mode"));
    let config = Config {
        definitions,
        lobby: LobbyConfig::read(pack, loaded, root, startup.root(), has_lobby),
        terrain,
        nether: NetherConfig::read(root.get("nether"), general.get("team_nether_entry_point")),
        clears_on_join: general.get("clear_player_inv_on_join").flag(false),
        heals_on_join: general.get("heal_player_on_join").flag(true),
        clears_on_leave: general.get("clear_player_inv_on_leave").flag(true),
        spectators_use_portal: general.get("allow_lobby_spectators").flag(false),
        shows_dev_mode: general.get("show_dev_mode").or(of_client).flag(false),
        gap: general.get("base_separation").int(0..=16).unwrap_or(4),
        home_level: general.get("home_cmd_permission_level").int(0..=4).unwrap_or(0) as u8,
    };
    let portal = format!("`{}`", crate::portal::ID);
    pack.withdraw(|problem| problem.level == Severity::Warning && problem.message.contains(&portal));
    loaded.provide(Current(Arc::new(config)));
}

impl NetherConfig {
    /// Each version of the mod reads one of the two switches, and writes both.
    fn read(nether: Node, older_switch: Node) -> Self {
        let distance = |key, default| nether.get(key).int(0..=3_000_000).unwrap_or(default);
        let distances = [distance("min_dist_from_origin", 1000), distance("max_dist_from_origin", 25_000)];
        if distances[0] > distances[1] {
            nether
                .get("min_dist_from_origin")
                .or(nether)
                .error("`min_dist_from_origin` is more than `max_dist_from_origin`");
        }
        let portal_y = nether.get("portal_y_pos").int(-2048..=2048).unwrap_or(0);
        Self {
            allows_portals: nether.get("allow_nether_portals").flag(true),
            has_entry_for_each_team: nether.get("team_specific_nether_entry_point").flag(true)
                & older_switch.flag(true),
            distances: [distances[0].min(distances[1]), distances[1]],
            portal_y: nether.get("use_custom_portal_y").flag(false).then_some(portal_y),
        }
    }
}

fn file<'a>(pack: &'a Pack, side: &str) -> Document<'a> {
    let name = format!("ftbteambases-{side}.snbt");
    let in_own_folder = format!("ftbteambases/{name}");
    let is_only_there = pack.find_config(&name).is_none() && pack.find_config(&in_own_folder).is_some();
    pack.config(if is_only_there { &in_own_folder } else { &name })
}

/// An id, unless the text is empty, which is how the mod spells none.
fn id_in(node: Node) -> Option<String> {
    node.text().map(str::trim).filter(|id| !id.is_empty()).map(|id| skyholm_data::full_id(&id.to_lowercase()))
}
