"""What spawns in each biome: a newer game's figures, less the mobs that 1.20.1 does not have there."""

import ast
import zipfile

import loot

# These came to their biomes later, or to all but the listed ones.
NEWER: dict[str, list[str]] = {
    "camel": [],
    "zombie_horse": [],
    "wolf": ["forest", "grove", "old_growth_pine_taiga", "old_growth_spruce_taiga", "snowy_taiga", "taiga"],
}


def table(pack: zipfile.ZipFile, mobs: list[str]) -> list[str]:
    lines = []
    source = pack.read("vanilla_mcdoc/vanilla/data/worldgen/biome/__init__.py")
    for statement in ast.parse(source).body:
        if not isinstance(statement, ast.Assign) or not isinstance(statement.value, ast.Call):
            continue
        biome = ast.unparse(statement.targets[0]).lower()
        entries = []
        for node in ast.walk(statement.value):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "FlatWeightedEntry":
                group = loot.evaluate(next(own for own in ast.walk(node) if isinstance(own, ast.Dict)))
                if group["type"] in mobs and biome in NEWER.get(group["type"], [biome]):
                    weight = loot.evaluate(node)["weight"]
                    entries.append(f"{group['type']}:{weight}:{group['minCount']}:{group['maxCount']}")
        if entries:
            lines.append(" ".join([biome, *entries]))
    return ["# biome, then each mob with its weight and its least and greatest number", *sorted(lines)]
