//! The item components of 1.20.5 and later, as the tag that they replaced.

use skyholm_data::nbt::{compound, elements, list_of, whole_number};
use skyholm_data::{COLOURS, Compound, CompoundExt, List, Value, full_id, short_id};

use super::{Substitutions, Upgrade};

/// Components that 1.20.1 has no place for ride along under this key.
const UNKNOWN_KEY: &str = "skyholm:components";
const NEWER_ENCHANTMENTS: [&str; 4] = ["breach", "density", "lunge", "wind_burst"];
const FIREWORK_SHAPES: [&str; 5] = ["small_ball", "large_ball", "star", "creeper", "burst"];

/// Each banner pattern's name, and its old code.
const PATTERNS: &str = "base b square_bottom_left bl square_bottom_right br square_top_left tl square_top_right tr \
    stripe_bottom bs stripe_top ts stripe_left ls stripe_right rs stripe_center cs stripe_middle ms stripe_downright drs \
    stripe_downleft dls small_stripes ss cross cr straight_cross sc triangle_bottom bt triangle_top tt triangles_bottom bts \
    triangles_top tts diagonal_left ld diagonal_up_right rd diagonal_up_left lud diagonal_right rud circle mc rhombus mr \
    half_vertical vh half_horizontal hh half_vertical_right vhr half_horizontal_bottom hhb border bo curly_border cbo \
    gradient gra gradient_up gru bricks bri globe glb creeper cre skull sku flower flo mojang moj piglin pig";

impl Upgrade<'_> {
    pub(super) fn add_components(&mut self, tag: &mut Compound, mut components: Compound) {
        // 1.20.1 has one name for both, and the player's own comes first.
        if components.contains_key("minecraft:custom_name") {
            components.remove("minecraft:item_name");
        }
        for (id, value) in components {
            match self.as_tag(short_id(&id), &value) {
                Some(keys) => tag.merge(keys),
                None => {
                    self.substitutions.add(
                        "item component",
                        id.trim_start_matches('!'),
                        Substitutions::INERT,
                        1,
                    );
                    tag.child_mut(UNKNOWN_KEY).insert(id, value);
                }
            }
        }
    }

    fn as_tag(&mut self, name: &str, value: &Value) -> Option<Compound> {
        let (blank, same) = (Compound::new(), |key: &str| compound! { key => value.clone() });
        let fields = if let Value::Compound(fields) = value { fields } else { &blank };
        let entries = if let Value::List(List::Compound(entries)) = value { &entries[..] } else { &[] };
        let number = |key| whole_number(value).map(|number| number as i32).or(fields.int(key));
        let display = |key: &str, value: Value| compound! { "display" => compound! { key => value } };
        let of_block = |key: &str, value: Value| compound! { "BlockEntityTag" => compound! { key => value } };
        Some(match name {
            "custom_data" => fields.clone(),
            "damage" => same("Damage"),
            "repair_cost" => same("RepairCost"),
            "map_id" => same("map"),
            "block_state" => same("BlockStateTag"),
            "block_entity_data" => same("BlockEntityTag"),
            "entity_data" => same("EntityTag"),
            "instrument" => same("instrument"),
            "trim" => same("Trim"),
            "unbreakable" => compound! { "Unbreakable" => true },
            "custom_model_data" => compound! { "CustomModelData" => number("value")? },
            "custom_name" | "item_name" => display("Name", self.text(value).into()),
            "lore" => display("Lore", self.texts(Some(value)).into()),
            "dyed_color" => display("color", number("rgb")?.into()),
            "enchantments" => compound! { "Enchantments" => self.enchantments(fields) },
            "stored_enchantments" => compound! { "StoredEnchantments" => self.enchantments(fields) },
            "potion_contents" if matches!(value, Value::String(_)) => same("Potion"),
            "potion_contents" => {
                let keys = [
                    ("potion", "Potion"),
                    ("custom_color", "CustomPotionColor"),
                    ("custom_effects", "named"),
                ];
                let mut tag = fields.with_keys_renamed(&keys);
                self.upgrade_effects(&mut tag, "named", "CustomPotionEffects");
                tag.remove("named");
                tag
            }
            "fireworks" => compound! { "Fireworks" => compound! {
                "Flight" => fields.int("flight_duration").unwrap_or(0) as i8,
                "Explosions" => list_of(fields.children("explosions").iter().map(explosion).collect()),
            } },
            "firework_explosion" => compound! { "Explosion" => explosion(fields) },
            "charged_projectiles" => compound! {
                "Charged" => !entries.is_empty(),
                "ChargedProjectiles" => list_of(entries.iter().map(|stack| self.item(stack.clone())).collect()),
            },
            "bucket_entity_data" => fields.clone(),
            "bees" => of_block("Bees", bees(entries).into()),
            "profile" => compound! { "SkullOwner" => skull_owner(value) },
            "banner_patterns" => of_block("Patterns", banner_patterns(entries).into()),
            "base_color" => of_block(
                "Base",
                (COLOURS.iter().position(|&name| *value == Value::from(name))? as i32).into(),
            ),
            "pot_decorations" => of_block("sherds", value.clone()),
            "container_loot" => of_block("LootTable", fields.string("loot_table")?.into()),
            "bundle_contents" => {
                compound! { "Items" => list_of(entries.iter().map(|stack| self.item(stack.clone())).collect()) }
            }
            "container" => {
                let stacks = entries.iter().filter_map(|entry| {
                    let mut stack = self.item(entry.child("item")?.clone());
                    stack.insert("Slot", entry.int("slot")? as i8);
                    Some(stack)
                });
                of_block("Items", list_of(stacks.collect()).into())
            }
            "writable_book_content" => {
                let plain = pages(fields)
                    .into_iter()
                    .map(|page| if let Value::String(text) = page { text } else { String::new() });
                compound! { "pages" => List::String(plain.collect()) }
            }
            "written_book_content" => compound! {
                "title" => unfiltered(fields.get("title")?.clone()),
                "author" => fields.string("author")?,
                "generation" => fields.int("generation").unwrap_or(0),
                "pages" => List::String(pages(fields).iter().map(|page| self.text(page)).collect()),
            },
            _ => return None,
        })
    }

    fn enchantments(&mut self, fields: &Compound) -> List {
        let levels = fields.child("levels").unwrap_or(fields);
        let listed = levels.keys().filter_map(|id| {
            let level = levels.int(id)? as i16;
            if NEWER_ENCHANTMENTS.contains(&short_id(id)) || short_id(id).contains(':') {
                self.substitutions.add("enchantment", id, Substitutions::INERT, 1);
            }
            Some(compound! { "id" => full_id(id).replace(":sweeping_edge", ":sweeping"), "lvl" => level })
        });
        list_of(listed.collect())
    }
}

pub(super) fn skull_owner(profile: &Value) -> Compound {
    let Value::Compound(profile) = profile else { return compound! { "Name" => profile.clone() } };
    let mut owner = profile.with_keys_renamed(&[("name", "Name"), ("id", "Id")]);
    let textures = profile
        .children("properties")
        .iter()
        .map(|own| own.with_keys_renamed(&[("value", "Value"), ("signature", "Signature")]));
    owner.insert("Properties", compound! { "textures" => list_of(textures.collect()) });
    owner
}

/// A pattern that 1.20.1 lacks is left out.
pub(super) fn banner_patterns(layers: &[Compound]) -> List {
    let layers = layers.iter().filter_map(|layer| {
        let (name, colour) = (short_id(layer.string("pattern")?), layer.string("color")?);
        let code = PATTERNS.split(' ').skip_while(|&word| word != name).nth(1)?;
        Some(
            compound! { "Pattern" => code, "Color" => COLOURS.iter().position(|&own| own == colour)? as i32 },
        )
    });
    list_of(layers.collect())
}

/// The bees in a hive.
pub(super) fn bees(occupants: &[Compound]) -> List {
    let keys = [
        ("entity_data", "EntityData"),
        ("ticks_in_hive", "TicksInHive"),
        ("min_ticks_in_hive", "MinOccupationTicks"),
    ];
    list_of(occupants.iter().map(|bee| bee.with_keys_renamed(&keys)).collect())
}

fn explosion(fields: &Compound) -> Compound {
    let mut older = fields.with_keys_renamed(&[("has_trail", "Trail"), ("has_twinkle", "Flicker")]);
    for (from, to) in [("colors", "Colors"), ("fade_colors", "FadeColors")] {
        if let Some(Value::IntArray(colours) | Value::List(List::Int(colours))) = fields.get(from) {
            older.insert(to, colours.clone());
        }
    }
    let shape = FIREWORK_SHAPES.iter().position(|&name| Some(name) == fields.string("shape"));
    older.insert("Type", shape.unwrap_or(0) as i8);
    older
}

fn pages(book: &Compound) -> Vec<Value> {
    let Some(Value::List(pages)) = book.get("pages") else { return Vec::new() };
    elements(pages).into_iter().map(unfiltered).collect()
}

fn unfiltered(value: Value) -> Value {
    match &value {
        Value::Compound(pair) if let Some(raw) = pair.get("raw") => raw.clone(),
        _ => value,
    }
}
