//! `config/StarrySky.json5`.

use skyholm_plugin::{Resource, bevy_ecs};

use crate::prelude::*;
use crate::settings::{Options, Settings};

const FILE: &str = "StarrySky.json5";
/// How the keys of each dimension end, by [`DimensionKind`].
const SUFFIXES: [&str; 3] = ["Overworld", "Nether", "End"];
/// What only the mod's own client could show.
const CLIENT_KEYS: [&str; 3] = ["starrySkyPortalColor", "cloudHeight", "rainbowSkybox"];

/// The keys that are not about generation.
#[derive(Clone, Copy, Resource)]
pub struct Config {
    /// What the portal from the overworld is built of, unless there is no such portal.
    pub portal_frame: Option<BlockKind>,
    pub has_nether_portals: bool,
    pub has_end_portals: bool,
    pub command_level: u8,
}

pub fn read(pack: &Pack) -> (Config, Options) {
    let document = pack.config(FILE);
    let root = document.root();
    // Version 1 had a switch for each mod's spheres, which load conditions have replaced.
    let keys = root.json().and_then(|json| json.as_object()).into_iter().flat_map(|all| all.keys());
    let obsolete = keys.map(String::as_str).filter(|key| key.starts_with("generate"));
    obsolete.chain(CLIENT_KEYS).for_each(|key| _ = root.get(key));

    let frame = read_frame(root.get("starrySkyPortalFrameBlock")).unwrap_or(BlockKind::PackedIce);
    let has_portal = root.get("registerStarryPortal").or(root.get("portalToStarrySky")).flag(true);
    let config = Config {
        portal_frame: has_portal.then_some(frame),
        has_nether_portals: root.get("enableNetherPortalsToStarryNether").flag(true),
        has_end_portals: root.get("enableEndPortalsToStarryEnd").flag(true),
        command_level: root.get("sphereCommandRequiredPermissionLevel").int(0..=4).unwrap_or(0) as u8,
    };

    let mut options =
        Options { reports_drops: root.get("packCreatorMode").flag(false), ..Options::default() };
    let system_size = root.get("systemSizeChunks").int(Settings::SYSTEM_SIZES);
    for (own, suffix) in options.dimensions.iter_mut().zip(SUFFIXES) {
        let get = |key| root.get(&format!("{key}{suffix}"));
        *own = Settings {
            system_size: system_size.unwrap_or(own.system_size),
            density: get("sphereDensity").int(Settings::DENSITIES).unwrap_or(own.density),
            min_distance: get("minDistanceBetweenSpheres")
                .int(Settings::DISTANCES)
                .unwrap_or(own.min_distance),
            floor_height: get("floorHeight").int(Settings::FLOOR_HEIGHTS).unwrap_or(own.floor_height),
            floor_block: read_block(get("floorBlock")).unwrap_or(own.floor_block),
            bottom_block: read_block(get("bottomBlock")).unwrap_or(own.bottom_block),
        };
    }
    (config, options)
}

fn read_block(node: Node) -> Option<BlockState> {
    node.block_named(&node.text()?.to_lowercase())
}

fn read_frame(node: Node) -> Option<BlockKind> {
    let block = read_block(node)?;
    if !block.physics().solid {
        node.error("a portal's frame must be of a solid block");
        return None;
    }
    Some(block.to_kind())
}
