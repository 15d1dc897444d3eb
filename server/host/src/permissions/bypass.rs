//! The permissions that are not a command's. They are listed here so that `check` can tell a misspelt one.

macro_rules! names {
    ($(#[doc = $doc:literal] $constant:ident = $name:literal;)*) => {
        $(#[doc = $doc] pub const $constant: &str = $name;)*
        pub(super) const ALL: &[&str] = &[$($constant),*];
    };
}

names! {
    /// To use `@a`, `@e` and the other selectors.
    SELECTORS = "skyholm.selectors";
    /// To place and edit command blocks and structure blocks, in creative mode.
    COMMAND_BLOCKS = "skyholm.command-blocks";
    /// To use the Structure Saver and its markers.
    STRUCTURE_SAVER = "skyholm.structure-saver";
    /// To mark out subbiomes.
    SUBBIOMES = "skyholm.subbiomes";
    /// To build within `spawn-protection`.
    SPAWN_PROTECTION = "skyholm.bypass.spawn-protection";
    /// To chat and run commands at any rate.
    SPAM = "skyholm.bypass.spam";
    /// To stay past `player-idle-timeout`.
    IDLE_TIMEOUT = "skyholm.bypass.idle-timeout";
    /// To do anything in any team's claim.
    CLAIMS = "skyholm.bypass.claims";
    /// To build in the lobby.
    LOBBY = "skyholm.bypass.lobby";
    /// To go to one's base by command, where others must use the lobby's portal.
    HOME_PORTAL = "skyholm.bypass.home-portal";
    /// To change the starter structure.
    STARTER_STRUCTURE = "skyholm.bypass.starter-structure";
    /// To pass the protection of the spawn island.
    ISLAND_PROTECTION = "skyholm.bypass.island-protection";
    /// To visit an island that allows no visits.
    ISLAND_VISITS = "skyholm.bypass.island-visits";
    /// To pass the cooldowns and limits of island teleports and spawn points.
    ISLAND_LIMITS = "skyholm.bypass.island-limits";
    /// To use the island commands that are switched off.
    ISLAND_SWITCHES = "skyholm.bypass.island-switches";
    /// To edit the spawn points of the spawn island.
    SPAWN_ISLAND = "skyholm.bypass.spawn-island";
}
