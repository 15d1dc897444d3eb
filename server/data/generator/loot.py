"""Block, chest, entity and fishing loot: a newer game's figures, in 1.20.1's terms, without `minecraft:`."""

import ast
import json
import zipfile
from typing import Any

FOLDERS = ["blocks", "chests", "chests/village", "entities", "entities/sheep", "gameplay", "gameplay/fishing"]
OLDER_NAMES = {"short_grass": "grass", "iron_chain": "chain", "turtle_scute": "scute"}

# Keys that say nothing, or only what is the default.
NOISE = {"bonus_rolls": 0, "add": False}

# Where 1.20.1 keeps, in a block entity and in its item, what newer games call a component.
COPIES = {
    "custom_name": [("CustomName", "display.Name")],
    "container": [("Items", "BlockEntityTag.Items")],
    "lock": [("Lock", "BlockEntityTag.Lock")],
    "container_loot": [(key, f"BlockEntityTag.{key}") for key in ("LootTable", "LootTableSeed")],
    "bees": [("Bees", "BlockEntityTag.Bees")],
    "banner_patterns": [("Patterns", "BlockEntityTag.Patterns")],
    "pot_decorations": [("sherds", "BlockEntityTag.sherds")],
    "profile": [("SkullOwner", "SkullOwner")],
    "note_block_sound": [("note_block_sound", "BlockEntityTag.note_block_sound")],
}

NEWER_DROPS = {"entities/zombie": "red_mushroom", "entities/husk": "rabbit_foot"}

# Saddles became craftable and left these chests. Each is the pool and the weight that 1.20.1 has.
SADDLES = {"chests/simple_dungeon": (0, 20), "chests/desert_pyramid": (0, 20)}


def table(pack: zipfile.ZipFile, items: list[str], blocks: list[str], mobs: list[str]) -> list[str]:
    lines = []
    for folder in FOLDERS:
        source = pack.read(f"vanilla_mcdoc/vanilla/data/loot_table/{folder}/__init__.py")
        for statement in ast.parse(source).body:
            if not isinstance(statement, ast.Assign) or not isinstance(statement.value, ast.Call):
                continue
            name = older(ast.unparse(statement.targets[0]).lower())
            if name not in {"blocks": blocks, "entities": mobs, "gameplay": ["fishing"]}.get(folder, [name]):
                continue
            loot = convert(evaluate(statement.value), set(items) - {NEWER_DROPS.get(f"{folder}/{name}", "")})
            loot = {key: loot[key] for key in ("pools", "functions") if key in loot}
            if saddle := SADDLES.get(f"{folder}/{name}"):
                loot["pools"][saddle[0]]["entries"].append(
                    {"type": "item", "name": "saddle", "weight": saddle[1]}
                )
            # In 1.20.1 each colour's table refers to the sheep's, and not the other way round.
            if folder == "entities/sheep":
                loot["pools"].append(
                    {"rolls": 1, "entries": [{"type": "loot_table", "name": "entities/sheep"}]}
                )
            elif f"{folder}/{name}" == "entities/sheep":
                del loot["pools"][1:]
            text = (
                "=" if drops_itself(loot, name) else json.dumps(loot, separators=(",", ":"), sort_keys=True)
            )
            lines.append(f"{folder}/{name} {text}")
    return ["# name, then the table, or = for a block that simply drops itself", *sorted(lines)]


def older(name: str) -> str:
    name = name.replace("minecraft:", "")
    return OLDER_NAMES.get(name, name)


def evaluate(node: ast.expr) -> Any:
    match node:
        case ast.Call():
            return {keyword.arg: evaluate(keyword.value) for keyword in node.keywords}
        case ast.List():
            return [evaluate(element) for element in node.elts]
        case ast.Dict():
            return {
                evaluate(key): evaluate(value)
                for key, value in zip(node.keys, node.values, strict=True)
                if key
            }
        case ast.Attribute():
            return node.attr.lower()
    value = ast.literal_eval(node)
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return older(value) if isinstance(value, str) else value


def convert(value: Any, items: set[str]) -> Any:
    if isinstance(value, list):
        # An item that 1.20.1 lacks is left out.
        kept = [
            x
            for x in value
            if not (isinstance(x, dict) and x.get("type") == "item" and x["name"] not in items)
        ]
        return [convert(element, items) for element in kept]
    if not isinstance(value, dict):
        return value
    node = {key: convert(inner, items) for key, inner in value.items() if NOISE.get(key, ()) != inner}
    if "predicates" in node:
        found = node.pop("predicates")["enchantments"]
        node["enchantments"] = [
            {"enchantment": x["enchantments"], "levels": x.get("levels", {})} for x in found
        ]
    for key in ("items", "blocks"):
        if isinstance(node.get(key), str):
            one = node.pop(key)
            node |= {"tag": one[1:]} if one.startswith("#") else {key: [one]}
    if node.get("condition") == "random_chance_with_enchanted_bonus":
        step = node["enchanted_chance"]["per_level_above_first"]
        return {
            "condition": "random_chance_with_looting",
            "chance": node["unenchanted_chance"],
            "looting_multiplier": step,
        }
    if node.get("type") == "loot_table":
        node["name"] = node.pop("value")
    match node.get("function"):
        case "enchanted_count_increase":
            node["function"] = "looting_enchant"
            del node["enchantment"]
        case "furnace_smelt":
            burning = {"flags": {"is_on_fire": True}}
            node["conditions"] = [{"condition": "entity_properties", "entity": "this", "predicate": burning}]
        case "copy_components":
            pairs = [pair for component in node.pop("include") for pair in COPIES.get(component, [])]
            node |= {
                "function": "copy_nbt",
                "ops": [{"source": a, "target": b, "op": "replace"} for a, b in pairs],
            }
        case "enchant_with_levels":
            node["treasure"] = node.pop("options", "") == "#on_random_loot"
        case "enchant_randomly":
            options = node.pop("options", "#")
            if isinstance(options, list) or not options.startswith("#"):
                node["enchantments"] = options if isinstance(options, list) else [options]
    return node


def drops_itself(loot: dict[str, Any], name: str) -> bool:
    pool = {
        "rolls": 1,
        "entries": [{"type": "item", "name": name}],
        "conditions": [{"condition": "survives_explosion"}],
    }
    return loot == {"pools": [pool]}
