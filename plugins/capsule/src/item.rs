//! A capsule's item. Its tag has the mod's keys, but once it is linked to a record, its state and size only mirror that.

use serde::{Deserialize, Serialize};
use skyholm_data::turn::Mirror;
use skyholm_data::{List, Value, WORLD_LIMIT};

use crate::cube::odd_size;
use crate::prelude::*;

pub const ID: &str = "capsule:capsule";
pub const LOOK: ItemKind = ItemKind::LeatherHorseArmor;
pub const LINK_KEY: &str = "skyholm:capsule";
/// On a new blueprint, the capsule whose content it is to copy.
pub const COPY_KEY: &str = "skyholm:copy_of";
/// Its content cannot be had just now, so nothing may be crafted from it.
pub const UNREADY_KEY: &str = "skyholm:unready";
/// How many templates deep it was found.
pub const DEPTH_KEY: &str = "skyholm:depth";
pub const RECALL_KEY: &str = "skyholm:recall";
pub const BLUEPRINT_COLOUR: i32 = 0x3c44aa;
const MIRRORS: [(&str, Mirror); 3] =
    [("NONE", Mirror::None), ("FRONT_BACK", Mirror::FrontBack), ("LEFT_RIGHT", Mirror::LeftRight)];
const ROTATIONS: [&str; 4] = ["NONE", "CLOCKWISE_90", "CLOCKWISE_180", "COUNTERCLOCKWISE_90"];

/// The tag of a capsule.
#[derive(Clone)]
pub struct Capsule(pub Compound);

/// Where the content is. For a blueprint, `Full` is charged, and `Deployed` can be undone.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    Empty,
    Full,
    Deployed,
}

/// A record's number, with a secret that keeps a creative player from naming another's.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Link {
    pub id: u32,
    pub key: i32,
}

/// A block of any dimension.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub dimension: String,
    pub x: i32,
    pub y: i32,
    pub z: i32,
}

impl Link {
    pub fn read(tag: &Compound, key: &str) -> Option<Self> {
        match tag.get(key) {
            Some(Value::IntArray(pair)) if let [id, key] = pair[..] => Some(Self { id: id as u32, key }),
            _ => None,
        }
    }
}

impl Place {
    pub fn new(world: &World, dimension: DimensionId, BlockPos { x, y, z }: BlockPos) -> Self {
        Self { dimension: world.resource::<Dimensions>()[dimension].name().into(), x, y, z }
    }

    pub fn find(&self, world: &World) -> Option<(DimensionId, BlockPos)> {
        Some((world.resource::<Dimensions>().find(&self.dimension)?, BlockPos::new(self.x, self.y, self.z)))
    }
}

impl Capsule {
    pub fn of<'a>(stack: impl Into<Option<&'a ItemStack>>) -> Option<Self> {
        stack.into().filter(|stack| plugin_item_id(stack) == Some(ID))?.nbt.clone().map(Self)
    }

    pub fn held_by(world: &World, player: Entity) -> Option<Self> {
        Self::of(world.get::<Inventory>(player)?.held(Hand::Main))
    }

    /// Replaces the capsule that a player holds.
    pub fn put_in_hand(self, world: &mut World, player: Entity) -> Option<()> {
        let mut inventory = world.get_mut::<Inventory>(player)?;
        let held = inventory.held_mut(Hand::Main).as_mut()?;
        *held = self.into_stack().with_count(held.count());
        Some(())
    }

    pub fn empty(size: i32) -> Self {
        Self::from_mod(compound! { "state" => 0, "size" => size })
    }

    pub fn from_mod(mut tag: Compound) -> Self {
        let mut others = tag.take_children("Enchantments");
        if others.extract_if(.., |own| own.string("id") == Some("capsule:recall")).count() > 0 {
            tag.insert(RECALL_KEY, true);
        }
        tag.extend((!others.is_empty()).then(|| ("Enchantments".to_owned(), List::Compound(others).into())));
        // The mod's manual spells it so.
        tag.rename("onUse", "oneUse");
        Self(tag)
    }

    pub fn with(mut self, keys: Compound) -> Self {
        self.0.extend(keys);
        self
    }

    pub fn without(mut self, keys: &[&str]) -> Self {
        self.0.retain(|key, _| !keys.contains(&key.as_str()));
        self
    }

    pub fn coloured(mut self, colour: i32) -> Self {
        self.0.child_mut("display").insert("color", colour);
        self
    }

    pub fn state(&self) -> State {
        match self.0.int("state") {
            Some(7) => State::Full,
            _ if self.is_blueprint() => State::Empty,
            Some(3) => State::Deployed,
            Some(1 | 2 | 5 | 6) => State::Full,
            _ if self.is_one_use() => State::Full,
            _ => State::Empty,
        }
    }

    pub fn set_state(&mut self, state: State, is_activated: bool) {
        let [resting, activated] = match state {
            State::Full if self.is_blueprint() => [7, 7],
            _ if self.is_blueprint() => [3, 3],
            _ if self.is_one_use() => [5, 6],
            State::Empty => [0, 4],
            State::Full => [2, 1],
            State::Deployed => [3, 3],
        };
        self.0.insert("state", if is_activated { activated } else { resting });
    }

    pub fn is_activated(&self) -> bool {
        matches!(self.0.int("state"), Some(1 | 4 | 6))
    }

    pub fn size(&self) -> i32 {
        odd_size(self.0.int("size").unwrap_or(1))
    }

    pub fn is_blueprint(&self) -> bool {
        self.0.contains_key("sourceInventory")
    }

    pub fn is_reward(&self) -> bool {
        self.0.is_set("isReward") && !self.is_blueprint()
    }

    pub fn is_one_use(&self) -> bool {
        (self.0.is_set("oneUse") || self.0.is_set("isReward")) && !self.is_blueprint()
    }

    /// Whether it is neither a blueprint nor for one use.
    pub fn is_standard(&self) -> bool {
        !self.is_blueprint() && !self.is_one_use()
    }

    pub fn file(&self) -> Option<&str> {
        self.0.string("structureName").filter(|name| !name.is_empty())
    }

    pub fn link(&self, key: &str) -> Option<Link> {
        Link::read(&self.0, key)
    }

    pub fn set_link(&mut self, key: &str, link: Link) {
        self.0.insert(key, vec![link.id as i32, link.key]);
    }

    pub fn place(&self, key: &str) -> Option<Place> {
        let tag = self.0.child(key)?;
        let [x, y, z] = ["x", "y", "z"]
            .map(|axis| tag.int(axis).filter(|step| (-WORLD_LIMIT..WORLD_LIMIT).contains(step)));
        Some(Place {
            dimension: tag.string("dim").unwrap_or("minecraft:overworld").into(),
            x: x?,
            y: y?,
            z: z?,
        })
    }

    pub fn set_place(&mut self, key: &str, Place { dimension, x, y, z }: Place) {
        self.0.insert(key, compound! { "dim" => dimension, "x" => x, "y" => y, "z" => z });
    }

    pub fn turn(&self) -> Turn {
        let mirror = MIRRORS.into_iter().find(|own| Some(own.0) == self.0.string("mirror"));
        let quarter_count = ROTATIONS.into_iter().position(|name| Some(name) == self.0.string("rotation"));
        Turn { mirror: mirror.unwrap_or(MIRRORS[0]).1, quarter_count: quarter_count.unwrap_or(0) as u8 }
    }

    pub fn rotate(&mut self) {
        self.0.insert("rotation", ROTATIONS[usize::from(self.turn().quarter_count + 1) % 4]);
    }

    pub fn mirror(&mut self) {
        let place = MIRRORS.into_iter().position(|own| own.1 == self.turn().mirror).unwrap_or(0);
        self.0.insert("mirror", MIRRORS[(place + 1) % 3].0);
    }

    pub fn y_offset(&self) -> i32 {
        self.0.int("yOffset").unwrap_or(0).clamp(-4096, 4096)
    }
}
