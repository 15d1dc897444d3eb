"""Reads the per-state physics of the minecraft_data crate, which describes a newer game."""

import itertools
import struct
from dataclasses import dataclass
from pathlib import Path

Box = tuple[float, ...]


@dataclass(frozen=True)
class Bounds:
    """What the game caches for a state whose shape does not depend on its position."""

    opacity: int
    full_faces: int
    centre_faces: int
    culling_shape: list[Box]


@dataclass(frozen=True)
class State:
    shape_blocks_light: bool
    bounds: Bounds | None


@dataclass(frozen=True)
class Block:
    hardness: float
    needs_tool: bool
    keys: list[str]
    default: dict[str, str]
    states: dict[tuple[str, ...], State]

    def state(self, properties: dict[str, str]) -> State:
        """Finds an older game's state. A property or value that it does not share takes the default."""
        wanted = tuple(properties.get(key, self.default[key]) for key in self.keys)
        return self.states.get(wanted) or self.states[tuple(self.default[key] for key in self.keys)]


def read(crate: Path) -> dict[str, Block]:
    names = sections(crate / "generated/registries.txt")["block"]
    data = sections(crate / "generated/block_state.txt")
    properties = [
        (data["block_state_property_key"][key], [data["block_state_property_value"][v] for v in values])
        for key, *values in rows(data["block_state_property"])
    ]
    property_sets = rows(data["block_state_properties"])
    floats = [struct.unpack(">f", bytes.fromhex(line.zfill(8)))[0] for line in data["float32_table"]]
    settings = rows(data["block_settings_table"])
    bounds = read_bounds(data)
    bounds_lists = rows(data["block_state_static_bounds_map"])
    flags = runs(data["block_state_flags"])
    # Each default state is stored as its distance from the one before.
    defaults = itertools.accumulate(step + 1 for step in runs(data["block_to_default_block_state"]))

    blocks = {}
    first_id = 0
    for name, property_set, setting, bounds_list, after_default in zip(
        names,
        runs(data["block_state"]),
        runs(data["block_settings"]),
        runs(data["block_state_static_bounds"]),
        defaults,
        strict=True,
    ):
        own = [properties[index] for index in property_sets[property_set]]
        keys = [key for key, _ in own]
        combinations = list(itertools.product(*(values for _, values in own)))
        own_bounds = itertools.cycle(bounds_lists[bounds_list] or [0])
        states = {
            values: State(flags[first_id + offset] & 0x90 == 0x90, bounds[next(own_bounds)])
            for offset, values in enumerate(combinations)
        }
        default = dict(zip(keys, combinations[after_default - 1 - first_id], strict=True))
        blocks[name] = Block(floats[settings[setting][0]], flags[first_id] & 0x08 != 0, keys, default, states)
        first_id += len(combinations)
    return blocks


def read_bounds(data: dict[str, list[str]]) -> list[Bounds | None]:
    doubles = [struct.unpack(">d", bytes.fromhex(line.zfill(16)))[0] for line in data["float64_table"]]
    shapes = [
        [tuple(doubles[index] for index in row[start : start + 6]) for start in range(0, len(row), 6)]
        for row in rows(data["shape_table"])
    ]
    return [
        Bounds(row[0] >> 4, row[1], row[2], shapes[row[5]]) if row else None
        for row in rows(data["block_state_static_bounds_table"])
    ]


def sections(path: Path) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    lines: list[str] = []
    for line in path.read_text().splitlines():
        if line.startswith(";"):
            lines = found.setdefault(line[1:].split(";")[0].split("#")[0], [])
        else:
            lines.append(line)
    return found


def rows(lines: list[str]) -> list[list[int]]:
    return [[int(word, 16) for word in line.split()] for line in lines]


def runs(lines: list[str]) -> list[int]:
    values: list[int] = []
    for line in lines:
        count, value = line[1:].split() if line.startswith("~") else ("1", line)
        values += [int(value, 16)] * int(count, 16)
    return values
