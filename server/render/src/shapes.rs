//! The boxes that a block is drawn as: its collision shape, or a simple one of ours where it has none.

use skyholm_data::{
    BlockKind, BlockState, BlockStateExt, BlockTag, Direction, DirectionExt, PropName, PropValue,
};

/// A box, in sixteenths of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    pub min: [u8; 3],
    pub max: [u8; 3],
    pub has_second_colour: bool,
}

pub const CUBE: Part = part([0, 0, 0], [16, 16, 16]);
/// A fluid with no more of it above.
pub const POOL: Part = part([0, 0, 0], [16, 14, 16]);

/// The boxes of a state, given the word for its shape in the table of colours.
pub fn parts(state: BlockState, shape: Option<&str>) -> Vec<Part> {
    let is_lower_half = state.get(PropName::Half) == Some(PropValue::Lower);
    match shape {
        Some("cube" | "hidden") => vec![CUBE],
        Some("pool") => vec![POOL],
        Some("turf") => vec![second(part([0, 0, 0], [16, 12, 16])), part([0, 12, 0], [16, 16, 16])],
        Some("flat") => vec![part([0, 0, 0], [16, 1, 16])],
        Some("tuft") if is_lower_half => blades([16; 4]),
        Some("tuft") => blades([9, 6, 5, 7]),
        Some("stalks") => blades([16; 4]),
        Some("crop") => {
            let ages = 0..=state.with_number(PropName::Age, 7).number(PropName::Age).max(3);
            blades([(3 + 11 * state.number(PropName::Age).min(*ages.end()) / ages.end()) as u8; 4])
        }
        Some("flower") if is_lower_half => vec![second(post(2, 0, 16)), second(post(6, 4, 10))],
        Some("flower") => vec![second(post(2, 0, 7)), post(6, 7, 11)],
        Some("bush") => vec![second(post(2, 0, 4)), post(8, 4, 12)],
        Some("torch") => {
            let [x, _, z] = state.facing().map_or([0; 3], |facing| facing.offset());
            let to_wall = |own: Part| {
                let shift =
                    |[a, y, b]: [u8; 3]| [(i32::from(a) - 6 * x) as u8, y, (i32::from(b) - 6 * z) as u8];
                Part { min: shift(own.min), max: shift(own.max), ..own }
            };
            [second(post(2, 0, 9)), post(4, 9, 13)].map(to_wall).to_vec()
        }
        Some("sheet") => sides_of(state).map(|side| against(side, 1, 0, 16)).collect(),
        _ => by_kind(state),
    }
}

fn by_kind(state: BlockState) -> Vec<Part> {
    let (name, behind) = (state.to_kind().to_str(), state.facing().map(|facing| facing.opposite()));
    if state.is(BlockKind::Snow) {
        return vec![part([0, 0, 0], [16, 2 * state.number(PropName::Layers) as u8, 16])];
    }
    if state.is(BlockKind::NetherPortal) {
        let is_along_x = state.get(PropName::Axis) == Some(PropValue::X);
        return vec![if is_along_x { part([0, 0, 6], [16, 16, 10]) } else { part([6, 0, 0], [10, 16, 16]) }];
    }
    if state.is_in(BlockTag::Fences) {
        return sides_of(state).flat_map(rails).chain([post(4, 0, 16)]).collect();
    }
    if let Some(back) = behind.filter(|_| state.is_in(BlockTag::FenceGates)) {
        return [back.clockwise(), back.counter_clockwise()].into_iter().flat_map(rails).collect();
    }
    if name.ends_with("_sign") || name.ends_with("_banner") {
        let bottom = if name.ends_with("_sign") { 5 } else { 0 };
        let is_along_x = (state.number(PropName::Rotation) + 2) % 8 < 4;
        let board = if is_along_x { part([0, 7, 7], [16, 16, 9]) } else { part([7, 7, 0], [9, 16, 16]) };
        return behind.map_or(vec![post(2, 0, 7), board], |wall| vec![against(wall, 2, bottom, 14)]);
    }
    let sixteenths = |corner: [f64; 3]| corner.map(|length| (length * 16.0).round().clamp(0.0, 16.0) as u8);
    let boxes =
        state.collision_shapes().map(|own| part(sixteenths(own.min().into()), sixteenths(own.max().into())));
    let boxes: Vec<_> = boxes.collect();
    if !boxes.is_empty() {
        return boxes;
    }
    // A button, a lever or the like.
    let wall = match state.get(PropName::Face) {
        Some(PropValue::Ceiling) => Direction::Up,
        Some(PropValue::Floor) => Direction::Down,
        _ => behind.unwrap_or(Direction::Down),
    };
    let sheet = against(wall, 2, 0, 16);
    let narrow = |axis: usize| if sheet.max[axis] - sheet.min[axis] == 16 { 5 } else { 0 };
    vec![part(
        [0, 1, 2].map(|own| sheet.min[own] + narrow(own)),
        [0, 1, 2].map(|own| sheet.max[own] - narrow(own)),
    )]
}

fn sides_of(state: BlockState) -> impl Iterator<Item = Direction> {
    Direction::ALL.into_iter().filter(move |side| state.flag(side.prop_name()))
}

/// A slab against one side, between two heights if that side is upright.
fn against(side: Direction, thickness: u8, bottom: u8, top: u8) -> Part {
    let mut own = part([0, bottom, 0], [16, top, 16]);
    for (axis, step) in side.offset().into_iter().enumerate().filter(|own| own.1 != 0) {
        (own.min[axis], own.max[axis]) = if step < 0 { (0, thickness) } else { (16 - thickness, 16) };
    }
    own
}

fn rails(side: Direction) -> [Part; 2] {
    let [x, _, z] = side.offset().map(|step| [(0, 8), (7, 9), (8, 16)][(step + 1) as usize]);
    [6, 12].map(|y| part([x.0, y, z.0], [x.1, y + 3, z.1]))
}

fn blades(heights: [u8; 4]) -> Vec<Part> {
    let places = [(3, 5), (10, 2), (11, 9), (4, 12)].into_iter().zip(heights);
    places.map(|((x, z), height)| part([x, 0, z], [x + 2, height, z + 2])).collect()
}

fn post(width: u8, bottom: u8, top: u8) -> Part {
    part([8 - width / 2, bottom, 8 - width / 2], [8 + width / 2, top, 8 + width / 2])
}

fn second(part: Part) -> Part {
    Part { has_second_colour: true, ..part }
}

const fn part(min: [u8; 3], max: [u8; 3]) -> Part {
    Part { min, max, has_second_colour: false }
}
