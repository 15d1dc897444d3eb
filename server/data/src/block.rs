//! What block states do to light and to their neighbours, and how they are spelt.

use std::sync::LazyLock;

use crate::nbt::compound;
use crate::{
    BlockKind, BlockState, BlockTag, Compound, CompoundExt, Direction, DirectionExt, PropName, PropValue,
    short_id,
};

/// A block state, with what its block entity should hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    /// The state.
    pub state: BlockState,
    /// The block entity. With `None`, a block that needs one gets a blank one, or keeps the one it has.
    pub nbt: Option<Compound>,
}

impl From<BlockState> for Block {
    fn from(state: BlockState) -> Self {
        Self { state, nbt: None }
    }
}

/// Facts about a [`BlockState`] that valence does not have.
pub trait BlockStateExt: Copy {
    /// How this state treats light and neighbours.
    fn physics(self) -> &'static Physics;
    /// How long it takes to dig, in the game's units. Negative means unbreakable.
    fn hardness(self) -> f32;
    /// How much of a blast it takes up, in the game's units.
    fn blast_resistance(self) -> f32;
    /// Whether it is a state of this block.
    fn is(self, kind: BlockKind) -> bool;
    /// A numeric property, or 0 if it has no such property.
    fn number(self, name: PropName) -> i32;
    /// The state with a numeric property set. If it cannot have that value, it is unchanged.
    fn with_number(self, name: PropName, value: i32) -> Self;
    /// Another block, with those of this state's properties that it can have.
    fn turned_into(self, kind: BlockKind) -> Self;
    /// Whether it drops nothing unless it is dug with the right tool.
    fn needs_tool(self) -> bool;
    /// Whether its block is in a vanilla tag.
    fn is_in(self, tag: BlockTag) -> bool;
    /// Whether a boolean property is present and true.
    fn flag(self, name: PropName) -> bool;
    /// The state with a boolean property set. A block without that property is unchanged.
    fn with_flag(self, name: PropName, value: bool) -> Self;
    /// The `facing` property.
    fn facing(self) -> Option<Direction>;
    /// The state with `facing` set, if its block can face that way.
    fn with_facing(self, direction: Direction) -> Self;
    /// Whether it is a water source, or stands in one.
    fn has_water_source(self) -> bool;
    /// Whether it holds any water or lava.
    fn has_fluid(self) -> bool;
}

/// How a block state treats light and neighbours.
#[derive(Debug)]
pub struct Physics {
    /// How many levels light loses on entering, 0 to 15. Light loses at least one per step anyway.
    pub opacity: u8,
    /// The light it gives off, 0 to 15.
    pub emission: u8,
    /// Whether it counts as ground for heightmaps, and can carry a sign.
    pub solid: bool,
    full_faces: u8,
    centre_faces: u8,
    /// Which of each face's 4 by 4 cells stop light, for blocks that stop it by their shape.
    light_masks: [u16; 6],
}

impl Physics {
    /// Whether the whole of this face is flat and closed, so that a ladder or fence can attach.
    pub fn is_sturdy(&self, face: Direction) -> bool {
        self.full_faces >> face as u8 & 1 == 1
    }

    /// Whether the middle of this face can carry a torch or lantern.
    pub fn supports_centre(&self, face: Direction) -> bool {
        self.centre_faces >> face as u8 & 1 == 1
    }

    /// Whether this block and `next`, which lies in `direction`, together close the face between them.
    #[inline]
    pub fn seals_light(&self, direction: Direction, next: &Physics) -> bool {
        self.light_masks[direction as usize] | next.light_masks[direction.opposite() as usize] == u16::MAX
    }

    /// Whether its shape stops any light, as a slab's does.
    pub fn is_shaped(&self) -> bool {
        self.light_masks != [0; 6]
    }

    /// Whether swapping this block for `other` can change any light.
    pub fn lights_differently(&self, other: &Physics) -> bool {
        (self.opacity, self.emission, self.light_masks) != (other.opacity, other.emission, other.light_masks)
    }
}

impl BlockStateExt for BlockState {
    #[inline]
    fn physics(self) -> &'static Physics {
        let tables = &*TABLES;
        &tables.physics[usize::from(tables.physics_of_state[usize::from(self.to_raw())])]
    }

    fn hardness(self) -> f32 {
        TABLES.hardness[usize::from(self.to_kind().to_raw())]
    }

    fn blast_resistance(self) -> f32 {
        TABLES.blast_resistance[usize::from(self.to_kind().to_raw())]
    }

    #[inline]
    fn is(self, kind: BlockKind) -> bool {
        self.to_kind() == kind
    }

    fn number(self, name: PropName) -> i32 {
        self.get(name).and_then(PropValue::to_u16).map_or(0, i32::from)
    }

    fn with_number(self, name: PropName, value: i32) -> Self {
        u16::try_from(value).ok().and_then(PropValue::from_u16).map_or(self, |value| self.set(name, value))
    }

    fn turned_into(self, kind: BlockKind) -> Self {
        let properties = self.to_kind().props().iter().filter_map(|&name| Some((name, self.get(name)?)));
        properties.fold(kind.to_state(), |new, (name, value)| new.set(name, value))
    }

    fn needs_tool(self) -> bool {
        TABLES.needs_tool[usize::from(self.to_kind().to_raw())]
    }

    fn is_in(self, tag: BlockTag) -> bool {
        tag.contains(self.to_kind())
    }

    fn flag(self, name: PropName) -> bool {
        self.get(name) == Some(PropValue::True)
    }

    fn with_flag(self, name: PropName, value: bool) -> Self {
        self.set(name, PropValue::from_bool(value))
    }

    fn facing(self) -> Option<Direction> {
        let value = self.get(PropName::Facing)?;
        Direction::ALL.into_iter().find(|direction| direction.prop_value() == value)
    }

    fn with_facing(self, direction: Direction) -> Self {
        self.set(PropName::Facing, direction.prop_value())
    }

    fn has_water_source(self) -> bool {
        use BlockKind::{BubbleColumn, Kelp, KelpPlant, Seagrass, TallSeagrass};
        self == BlockState::WATER
            || self.flag(PropName::Waterlogged)
            || matches!(self.to_kind(), BubbleColumn | Kelp | KelpPlant | Seagrass | TallSeagrass)
    }

    fn has_fluid(self) -> bool {
        self.is_liquid() || self.has_water_source()
    }
}

/// Why a name and properties are not a 1.20.1 block state.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum BlockError {
    /// No block has this name.
    #[error("there is no block named `{0}`")]
    UnknownBlock(String),
    /// The block lacks the property, or the property lacks the value.
    #[error("`{block}` cannot have `{name}={value}`")]
    BadProperty {
        /// The block's name.
        block: &'static str,
        /// The property, as written.
        name: String,
        /// Its value, as written.
        value: String,
    },
}

/// The default state of the block with this id. The newer game's names for 1.20.1 blocks are read too.
pub fn by_name(id: &str) -> Result<BlockState, BlockError> {
    let name = match short_id(id) {
        "short_grass" => "grass",
        "iron_chain" => "chain",
        name => name,
    };
    BlockKind::from_str(name).map(BlockKind::to_state).ok_or_else(|| BlockError::UnknownBlock(id.to_owned()))
}

/// The state with one property set from its text.
pub fn with_property(state: BlockState, name: &str, value: &str) -> Result<BlockState, BlockError> {
    PropName::from_str(name)
        .zip(PropValue::from_str(value))
        .and_then(|(name, value)| Some(state.set(name, value)).filter(|set| set.get(name) == Some(value)))
        .ok_or_else(|| BlockError::BadProperty {
            block: state.to_kind().to_str(),
            name: name.to_owned(),
            value: value.to_owned(),
        })
}

/// Reads `{Name, Properties}`. A property that the block cannot have is passed over.
pub fn from_nbt(entry: &Compound) -> Option<BlockState> {
    Some(with_properties(by_name(entry.string("Name")?).ok()?, entry.child("Properties")))
}

/// The state with those of these properties that it can have.
pub fn with_properties(state: BlockState, properties: Option<&Compound>) -> BlockState {
    let pairs =
        properties.into_iter().flat_map(|all| all.keys().filter_map(|key| Some((key, all.string(key)?))));
    pairs.fold(state, |state, (name, value)| with_property(state, name, value).unwrap_or(state))
}

/// Writes what [`from_nbt`] reads.
pub fn to_nbt(state: BlockState) -> Compound {
    let kind = state.to_kind();
    let mut entry = compound! { "Name" => format!("minecraft:{}", kind.to_str()) };
    for (name, value) in kind.props().iter().filter_map(|&name| Some((name, state.get(name)?))) {
        entry.child_mut("Properties").insert(name.to_str(), value.to_str());
    }
    entry
}

/// Splits `name[a=b,c=d]`, or a text template's `name{a:b,c:d}`, into the name and its properties.
pub fn split_state(text: &str) -> (&str, impl Iterator<Item = (&str, &str)>) {
    let (name, rest) = text.split_once(['[', '{']).unwrap_or((text, ""));
    let pairs = rest.trim_end_matches([']', '}']).split(',').filter(|pair| !pair.trim().is_empty());
    let properties = pairs.map(|pair| pair.split_once(['=', ':']).unwrap_or((pair, "")));
    (name, properties.map(|(name, value)| (name.trim(), value.trim())))
}

/// Reads either spelling of [`split_state`]. Properties that are left out take their defaults.
pub fn parse_state(text: &str) -> Result<BlockState, BlockError> {
    let (name, mut properties) = split_state(text);
    properties.try_fold(by_name(name)?, |state, (name, value)| with_property(state, name, value))
}

#[derive(Default)]
struct Tables {
    physics: Vec<Physics>,
    physics_of_state: Vec<u16>,
    hardness: Vec<f32>,
    blast_resistance: Vec<f32>,
    needs_tool: Vec<bool>,
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let mut tables = Tables::default();
    let (mut classes, mut patterns) = (Vec::new(), Vec::new());
    // Emission comes from valence, so a class is split by it: slot `class * 16 + emission`.
    let mut interned: Vec<Option<u16>> = Vec::new();
    let numbers = |words: &[&str]| -> Vec<u16> {
        words.iter().map(|word| word.parse().expect("the generator writes numbers")).collect()
    };
    for line in include_str!("../tables/block_states.txt").lines() {
        match line.split(' ').collect::<Vec<_>>().as_slice() {
            ["class", rest @ ..] => classes.push(numbers(rest)),
            ["pattern", rest @ ..] => patterns.push(numbers(rest)),
            ["block", _name, hardness, resistance, rest @ ..] => {
                tables.blast_resistance.push(resistance.parse().expect("the generator writes numbers"));
                tables.hardness.push(hardness.parse().expect("the generator writes numbers"));
                interned.resize(classes.len() * 16, None);
                let rest = numbers(rest);
                tables.needs_tool.push(rest[2] == 1);
                for &class in patterns[usize::from(rest[1])].iter().cycle().take(rest[0].into()) {
                    let state = BlockState::from_raw(tables.physics_of_state.len() as u16);
                    let emission = state.expect("the table has 1.20.1's states").luminance();
                    let slot = &mut interned[usize::from(class) * 16 + usize::from(emission)];
                    tables.physics_of_state.push(*slot.get_or_insert_with(|| {
                        tables.physics.push(physics_of_class(&classes[usize::from(class)], emission));
                        tables.physics.len() as u16 - 1
                    }));
                }
            }
            _ => {}
        }
    }
    tables
});

fn physics_of_class(class: &[u16], emission: u8) -> Physics {
    Physics {
        opacity: class[0] as u8,
        emission,
        solid: class[1] == 1,
        full_faces: class[2] as u8,
        centre_faces: class[3] as u8,
        light_masks: std::array::from_fn(|face| class[4 + face]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn physics(text: &str) -> &'static Physics {
        parse_state(text).unwrap().physics()
    }

    #[test]
    fn every_state_and_block_has_a_row() {
        assert_eq!(TABLES.physics_of_state.len(), 24_135);
        assert_eq!(TABLES.hardness.len(), 1_003);
        assert_eq!(TABLES.needs_tool.iter().filter(|&&needs| needs).count(), 340);
        assert_eq!(BlockState::OBSIDIAN.hardness(), 50.0);
        assert_eq!(BlockState::BEDROCK.hardness(), -1.0);
        assert_eq!(BlockState::OBSIDIAN.blast_resistance(), 1200.0);
    }

    #[test]
    fn opacity_and_emission_vary_by_state() {
        assert_eq!(physics("oak_slab").opacity, 0);
        assert_eq!(physics("oak_slab[waterlogged=true]").opacity, 1);
        assert_eq!(physics("oak_slab[type=double]").opacity, 15);
        assert_eq!(physics("tinted_glass").opacity, 15);
        assert_eq!(physics("chest").opacity, 0);
        assert_eq!(physics("furnace").emission, 0);
        assert_eq!(physics("furnace[lit=true]").emission, 13);
    }

    #[test]
    fn shapes_seal_light_alone_or_together() {
        let (air, bottom, top) = (physics("air"), physics("oak_slab"), physics("oak_slab[type=top]"));
        assert!(bottom.seals_light(Direction::Down, air));
        assert!(!bottom.seals_light(Direction::Up, air));
        assert!(!bottom.seals_light(Direction::East, bottom));
        assert!(bottom.seals_light(Direction::East, top));
        for side in Direction::HORIZONTAL {
            assert!(!physics("farmland").seals_light(side, air));
            assert!(physics("farmland").seals_light(side, top));
        }
    }

    #[test]
    fn sturdy_faces_follow_the_shape() {
        let stairs = physics("oak_stairs[facing=east]");
        let sturdy: Vec<_> = Direction::ALL.into_iter().filter(|&face| stairs.is_sturdy(face)).collect();
        assert_eq!(sturdy, [Direction::Down, Direction::East]);
        assert!(physics("oak_fence").supports_centre(Direction::Up));
        assert!(!physics("oak_fence").is_sturdy(Direction::Up));
    }

    #[test]
    fn both_spellings_and_both_names_of_grass_parse() {
        assert_eq!(parse_state("minecraft:hopper{enabled:false}"), parse_state("hopper[enabled=false]"));
        assert_eq!(parse_state("short_grass"), Ok(BlockState::GRASS));
        assert_eq!(
            parse_state("hopper[facing=up]").unwrap_err().to_string(),
            "`hopper` cannot have `facing=up`"
        );
    }
}
