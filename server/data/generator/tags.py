"""Vanilla's tags, as registry ids."""

import json
from pathlib import Path


def table(crates: dict[str, Path]) -> list[str]:
    lines = ["# registry, tag, then the ids of its members"]
    registries = json.loads((crates["valence_registry"] / "extracted/tags.json").read_text())
    rows = [
        [registry["registry"], tag["name"], *map(str, tag["entries"])]
        for registry in registries
        for tag in registry["tags"]
        # The extract also holds a mod loader's `c:` tags.
        if tag["name"].startswith("minecraft:")
    ]
    return lines + [" ".join(row).replace("minecraft:", "") for row in sorted(rows)]
