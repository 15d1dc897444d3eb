"""Each enchantment's levels, costs and rivals."""

from typing import Any


def table(source: list[dict[str, Any]]) -> list[str]:
    lines = [
        "# name, category, levels, weight, treasure, discoverable, "
        "lowest and highest cost as a * level + b, rivals"
    ]
    for entry in source:
        figures = [entry[key] for key in ("maxLevel", "weight", "treasureOnly", "discoverable")]
        figures += [entry[end][term] for end in ("minCost", "maxCost") for term in "ab"]
        lines.append(
            " ".join([entry["name"], entry["category"], *(str(int(x)) for x in figures), *entry["exclude"]])
        )
    return lines
