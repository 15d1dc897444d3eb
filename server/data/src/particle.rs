//! The particles' names and ids.

/// Those whose packet needs more than the id.
const WITH_OPTIONS: [&str; 9] = [
    "block",
    "block_marker",
    "dust",
    "dust_color_transition",
    "falling_dust",
    "item",
    "sculk_charge",
    "shriek",
    "vibration",
];

/// The id of the particle with this name.
pub fn id(name: &str) -> Option<i32> {
    names().position(|own| own == name).map(|id| id as i32)
}

/// The particles that take no options.
pub fn plain_names() -> impl Iterator<Item = &'static str> {
    names().filter(|name| !WITH_OPTIONS.contains(name))
}

fn names() -> impl Iterator<Item = &'static str> {
    include_str!("../tables/particles.txt").lines().filter(|line| !line.starts_with('#'))
}
