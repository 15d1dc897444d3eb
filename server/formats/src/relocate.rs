//! Moving stored chunks, with every position that they hold, to another place.

use skyholm_data::nbt::{self, compound};
use skyholm_data::{Compound, List, Uuid, Value};

/// An entity's positions that are spelt as this prefix with `X`, `Y` and `Z` after it.
const ENTITY_PREFIXES: [&str; 7] = ["Tile", "Sleeping", "HomePos", "TravelPos", "TreasurePos", "Bound", "A"];
/// Positions in compounds of `X`, `Y` and `Z`, or in arrays.
const NESTED_KEYS: [&str; 8] = [
    "Leash",
    "HivePos",
    "FlowerPos",
    "ExitPortal",
    "BeamTarget",
    "PatrolTarget",
    "WanderTarget",
    "skyholm:origin",
];

/// One move of a set of regions.
pub struct Relocation {
    /// In regions, on x and z.
    pub shift: [i32; 2],
    /// The name of the dimension that they go to.
    pub dimension: String,
    /// Mixed into each entity's UUID, so that every copy has its own and leashes still hold.
    pub salt: u128,
}

impl Relocation {
    /// An entry of `region/`.
    pub fn chunk(&self, root: &mut Compound) {
        self.pair(root, ["xPos", "zPos"], 32);
        for key in ["block_ticks", "fluid_ticks", "block_entities"] {
            compounds(root.get_mut(key)).for_each(|own| self.holder(own));
        }
        for structures in compounds(root.get_mut("structures")) {
            let starts = compounds(structures.get_mut("starts")).flat_map(|all| all.values_mut());
            starts.flat_map(|start| compounds(Some(start))).for_each(|start| self.start(start));
            for references in compounds(structures.get_mut("References")).flat_map(|all| all.values_mut()) {
                if let Value::LongArray(packed) | Value::List(List::Long(packed)) = references {
                    *references = Value::LongArray(packed.iter().map(|&own| self.packed(own)).collect());
                }
            }
        }
    }

    /// An entry of `poi/`.
    pub fn points_of_interest(&self, root: &mut Compound) {
        let sections = compounds(root.get_mut("Sections")).flat_map(|all| all.values_mut());
        for section in sections.flat_map(|section| compounds(Some(section))) {
            compounds(section.get_mut("Records")).for_each(|record| self.position(record.get_mut("pos")));
        }
    }

    /// An entity, with its riders.
    pub fn entity(&self, entity: &mut Compound) {
        if let Some(Value::List(List::Double(point))) = entity.get_mut("Pos")
            && let [x, _, z] = &mut point[..]
        {
            *x += f64::from(self.shift[0]) * 512.0;
            *z += f64::from(self.shift[1]) * 512.0;
        }
        for prefix in ENTITY_PREFIXES {
            self.pair(entity, [&format!("{prefix}X"), &format!("{prefix}Z")], 512);
        }
        NESTED_KEYS.into_iter().for_each(|key| self.position(entity.get_mut(key)));
        self.identity(entity);
        compounds(entity.get_mut("Leash")).for_each(|leash| self.identity(leash));
        let brains =
            compounds(entity.get_mut("Brain")).flat_map(|brain| compounds(brain.get_mut("memories")));
        let memories = brains.flat_map(|all| all.values_mut()).flat_map(|memory| compounds(Some(memory)));
        for place in memories.flat_map(|memory| compounds(memory.get_mut("value"))) {
            if place.contains_key("dimension") {
                self.position(place.get_mut("pos"));
                place.extend(compound! { "dimension" => &self.dimension });
            }
        }
        compounds(entity.get_mut("Passengers")).for_each(|rider| self.entity(rider));
    }

    /// A block entity or a scheduled tick. A structure block's `posX` and `posZ` are relative, and stay.
    fn holder(&self, holder: &mut Compound) {
        self.pair(holder, ["x", "z"], 512);
        NESTED_KEYS.into_iter().for_each(|key| self.position(holder.get_mut(key)));
        for bee in compounds(holder.get_mut("Bees")) {
            compounds(bee.get_mut("EntityData")).for_each(|own| self.entity(own));
        }
    }

    fn start(&self, start: &mut Compound) {
        self.pair(start, ["ChunkX", "ChunkZ"], 32);
        for piece in compounds(start.get_mut("Children")) {
            self.position(piece.get_mut("BB"));
            [["PosX", "PosZ"], ["TPX", "TPZ"]].into_iter().for_each(|keys| self.pair(piece, keys, 512));
            compounds(piece.get_mut("junctions"))
                .for_each(|own| self.pair(own, ["source_x", "source_z"], 512));
            if let Some(Value::List(List::IntArray(boxes))) = piece.get_mut("Entrances") {
                boxes.iter_mut().for_each(|corners| self.corners(corners));
            }
        }
    }

    fn identity(&self, holder: &mut Compound) {
        // The version and variant bits stay as they are.
        const FREE_BITS: u128 = !(0xf << 76 | 0x3 << 62);
        if let Some(old) = nbt::uuid(holder.get("UUID")) {
            holder.insert("UUID", nbt::uuid_value(Uuid::from_u128(old.as_u128() ^ (self.salt & FREE_BITS))));
        }
    }

    fn position(&self, value: Option<&mut Value>) {
        match value {
            Some(Value::Compound(axes)) => self.pair(axes, ["X", "Z"], 512),
            Some(Value::IntArray(corners) | Value::List(List::Int(corners))) => self.corners(corners),
            _ => {}
        }
    }

    fn corners(&self, numbers: &mut [i32]) {
        for [x, _, z] in numbers.as_chunks_mut().0 {
            [*x, *z] = [self.moved(*x, 0, 512), self.moved(*z, 1, 512)];
        }
    }

    /// `scale` is how many of their unit a region is wide.
    fn pair(&self, holder: &mut Compound, keys: [&str; 2], scale: i32) {
        for (axis, key) in keys.into_iter().enumerate() {
            if let Some(Value::Int(number)) = holder.get_mut(key) {
                *number = self.moved(*number, axis, scale);
            }
        }
    }

    fn packed(&self, chunk: i64) -> i64 {
        let (x, z) = (self.moved(chunk as i32, 0, 32), self.moved((chunk >> 32) as i32, 1, 32));
        i64::from(z) << 32 | i64::from(x.cast_unsigned())
    }

    fn moved(&self, number: i32, axis: usize, scale: i32) -> i32 {
        number.saturating_add(self.shift[axis].saturating_mul(scale))
    }
}

/// A compound, or each of a list of them.
pub(crate) fn compounds(value: Option<&mut Value>) -> std::slice::IterMut<'_, Compound> {
    match value {
        Some(Value::Compound(one)) => std::slice::from_mut(one),
        Some(Value::List(List::Compound(all))) => all,
        _ => &mut [],
    }
    .iter_mut()
}

#[cfg(test)]
mod tests {
    use skyholm_data::nbt::snbt::parse;

    use super::*;

    fn moved(text: &str, change: fn(&Relocation, &mut Compound)) -> Compound {
        let mut nbt = parse(text).unwrap();
        change(&Relocation { shift: [1, -2], dimension: "a:b".into(), salt: 5 }, &mut nbt);
        nbt
    }

    #[test]
    fn a_chunk_takes_its_ticks_block_entities_and_structures_along() {
        let before = "{xPos:3,zPos:4,fluid_ticks:[{x:48,y:5,z:64,t:2}],
            block_entities:[{x:49,y:1,z:65,posX:1,posZ:2,FlowerPos:{X:1,Y:2,Z:3}}],
            structures:{References:{a:[L;17179869187L]},starts:{a:{ChunkX:3,ChunkZ:4,
                Children:[{BB:[I;0,1,2,3,4,5],PosX:0,PosZ:2,junctions:[{source_x:1,source_z:1}]}]}}}}";
        let after = "{xPos:35,zPos:-60,fluid_ticks:[{x:560,y:5,z:-960,t:2}],
            block_entities:[{x:561,y:1,z:-959,posX:1,posZ:2,FlowerPos:{X:513,Y:2,Z:-1021}}],
            structures:{References:{a:[L;-257698037725L]},starts:{a:{ChunkX:35,ChunkZ:-60,
                Children:[{BB:[I;512,1,-1022,515,4,-1019],PosX:512,PosZ:-1022,
                           junctions:[{source_x:513,source_z:-1023}]}]}}}}";
        assert_eq!(moved(before, Relocation::chunk), parse(after).unwrap());
    }

    #[test]
    fn an_entity_keeps_its_rider_leash_and_home_under_a_new_uuid() {
        let before = "{Pos:[0.5d,7d,1d],UUID:[I;0,0,0,1],Leash:{UUID:[I;0,0,0,2]},
            Brain:{memories:{home:{value:{pos:[I;1,2,3],dimension:'minecraft:overworld'}}}},
            Passengers:[{Pos:[0d,8d,0d],UUID:[I;0,0,0,2],TileX:1,TileY:1,TileZ:1}]}";
        let after = "{Pos:[512.5d,7d,-1023d],UUID:[I;0,0,0,4],Leash:{UUID:[I;0,0,0,7]},
            Brain:{memories:{home:{value:{pos:[I;513,2,-1021],dimension:'a:b'}}}},
            Passengers:[{Pos:[512d,8d,-1024d],UUID:[I;0,0,0,7],TileX:513,TileY:1,TileZ:-1023}]}";
        assert_eq!(moved(before, Relocation::entity), parse(after).unwrap());
    }
}
