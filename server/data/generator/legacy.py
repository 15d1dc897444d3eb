"""What the numbers and names of 1.12 stand for, in 1.13's spelling."""

import json
from collections.abc import Callable


def table(read: Callable[[str], bytes]) -> list[str]:
    numbered = json.loads(read("minecraft-data/data/pc/common/legacy.json"))
    lines = ["# kind, id, damage or data, then the 1.13 name; or kind_name, id, then the 1.12 name"]
    for kind in ("block", "item"):
        for key, name in numbered[f"{kind}s"].items():
            lines.append(f"{kind} {key.replace(':', ' ')} {name.removeprefix('minecraft:')}")
    for kind in ("block", "item", "enchantment"):
        for entry in json.loads(read(f"minecraft-data/data/pc/1.12/{kind}s.json")):
            lines.append(f"{kind}_name {entry['id']} {entry['name']}")
    return lines
