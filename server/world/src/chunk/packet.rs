//! A chunk as protocol 763 sends it.

use skyholm_data::nbt::compound;
use skyholm_data::packet::{BodyCache, SharedBody, put, put_var_int};
use skyholm_data::protocol::packet_id::CHUNK_DATA_S2C;
use skyholm_data::{BlockEntityKind, ChunkPos, Compound, registry};
use skyholm_formats::sign;

use super::palette::{Entry, Paletted};
use super::{Chunk, Heightmap};
use crate::Layer;
use crate::light::LightSection;

/// Block entities past this much are sent without their data, so that no chunk is too large to send.
const MAX_BLOCK_ENTITY_BYTES: usize = 1 << 20;

/// The start of the packet whose [`SharedBody`] is a chunk.
pub fn chunk_packet_head(position: ChunkPos) -> Vec<u8> {
    let mut head = Vec::with_capacity(9);
    put_var_int(&mut head, CHUNK_DATA_S2C as usize);
    put(&mut head, position);
    head
}

/// The part of a block entity that clients draw. What a container holds is never in it.
pub fn client_nbt(kind: BlockEntityKind, saved: &Compound) -> Compound {
    let keys: &[&str] = match kind {
        BlockEntityKind::Sign | BlockEntityKind::HangingSign if !sign::is_two_sided(saved) => {
            let mut upgraded = saved.clone();
            sign::upgrade(&mut upgraded);
            return client_nbt(kind, &upgraded);
        }
        BlockEntityKind::Sign | BlockEntityKind::HangingSign => &["front_text", "back_text", "is_waxed"],
        BlockEntityKind::Banner => &["Patterns", "CustomName"],
        BlockEntityKind::Skull => &["SkullOwner"],
        BlockEntityKind::Campfire => &["Items"],
        BlockEntityKind::MobSpawner => &["SpawnData", "Delay", "RequiredPlayerRange"],
        BlockEntityKind::Beacon => &["Levels", "Primary", "Secondary"],
        BlockEntityKind::DecoratedPot => &["sherds"],
        // A client opens its editor with these, and draws its box.
        BlockEntityKind::StructureBlock => &[
            "name",
            "author",
            "metadata",
            "posX",
            "posY",
            "posZ",
            "sizeX",
            "sizeY",
            "sizeZ",
            "rotation",
            "mirror",
            "mode",
            "ignoreEntities",
            "showair",
            "showboundingbox",
            "integrity",
            "seed",
        ],
        BlockEntityKind::EndGateway => &["Age"],
        _ => &[],
    };
    let shown: Compound =
        keys.iter().filter_map(|&key| Some((key.to_owned(), saved.get(key)?.clone()))).collect();
    if shown.written_size("") <= MAX_BLOCK_ENTITY_BYTES / 16 { shown } else { Compound::new() }
}

impl SharedBody for Chunk {
    fn encode_body(&self, out: &mut Vec<u8>) {
        let heightmap = Heightmap::MotionBlocking;
        put(out, compound! { heightmap.key() => self.packed_heightmap(heightmap) });

        let (biome_count, plains) = (registry::biomes().len(), usize::from(registry::plains()));
        let mut sections = Vec::new();
        for section in &self.sections {
            put(&mut sections, section.non_air_count);
            put_cells(&mut sections, &section.blocks, 8, 15, |cell| cell.state.to_raw().into());
            put_cells(&mut sections, &section.biomes, 3, 6, |biome| {
                Some(usize::from(biome.0)).filter(|&id| id < biome_count).unwrap_or(plains)
            });
        }
        put(out, sections);

        self.put_block_entities(out);
        self.put_light(out, [u32::MAX; 2]);
    }

    fn cache(&self) -> &BodyCache {
        &self.packet_cache
    }
}

impl Chunk {
    /// Appends light as the chunk and light packets carry it, for the sections in each layer's mask.
    /// Bit 0 is the section under the world.
    pub fn put_light(&self, out: &mut Vec<u8>, masks: [u32; 2]) {
        let chosen = |layer: Layer, is_dark: bool| {
            let has_layer = layer == Layer::Block || self.kind.has_sky_light();
            self.light_sections(layer).iter().enumerate().filter(move |(index, section)| {
                has_layer && masks[layer as usize] >> index & 1 == 1 && section.is_uniform(0) == is_dark
            })
        };
        for is_dark in [false, true] {
            for layer in Layer::ALL {
                put(
                    out,
                    [chosen(layer, is_dark).fold(0u64, |mask, (index, _)| mask | 1 << index)].as_slice(),
                );
            }
        }
        for layer in Layer::ALL {
            put_var_int(out, chosen(layer, false).count());
            for (_, section) in chosen(layer, false) {
                put_var_int(out, LightSection::BYTE_COUNT);
                out.extend_from_slice(&section.to_bytes());
            }
        }
    }

    fn put_block_entities(&self, out: &mut Vec<u8>) {
        let (mut list, mut count) = (Vec::new(), 0);
        for (&index, block_entity) in &self.block_entities {
            let position = self.local_position(index);
            // A modded block's entity has no type that the client knows.
            let Some(kind) = self.block(position).block_entity_kind() else { continue };
            count += 1;
            put(&mut list, ((position.x << 4 | position.z) as u8, position.y as i16, kind));
            match client_nbt(kind, &block_entity.nbt) {
                shown if shown.is_empty() || list.len() > MAX_BLOCK_ENTITY_BYTES => list.push(0),
                shown => put(&mut list, shown),
            }
        }
        put_var_int(out, count);
        out.extend(list);
    }
}

/// Past `max_palette_bits` the protocol drops the palette, and packs the ids themselves at `id_bits`.
fn put_cells<T: Entry>(
    out: &mut Vec<u8>,
    cells: &Paletted<T>,
    max_palette_bits: u32,
    id_bits: u32,
    id: impl Fn(T) -> usize,
) {
    match cells {
        Paletted::Single(value) => {
            out.push(0);
            put_var_int(out, id(*value));
            put_var_int(out, 0);
        }
        Paletted::Mixed(mixed) if mixed.indices.bits <= max_palette_bits => {
            out.push(mixed.indices.bits as u8);
            put_var_int(out, mixed.palette.len());
            mixed.palette.iter().for_each(|&value| put_var_int(out, id(value)));
            put(out, &mixed.indices.words);
        }
        Paletted::Mixed(mixed) => {
            out.push(id_bits as u8);
            put(out, mixed.indices.converted(id_bits, T::CELL_COUNT, |index| id(mixed.palette[index])).words);
        }
    }
}
