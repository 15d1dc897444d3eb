"""What valence does not know about block states: light, sturdy faces, solidity and strength."""

import itertools
import json
import re
from pathlib import Path

import physics
from physics import Box

NEWER_NAMES = {"grass": "short_grass", "chain": "iron_chain"}

# The game decides solidity from the size of the collision shape, except for these.
ALWAYS_SOLID = re.compile(
    r".*_(sign|banner|pressure_plate|fence|fence_gate|wall)|dead_.*_coral(_fan|_wall_fan)?|.*amethyst_(bud|cluster)"
    r"|.*shulker_box|(.*_)?cake|(soul_)?lantern|bamboo|bell|chain|conduit|lightning_rod|moving_piston"
    r"|pointed_dripstone|sculk_vein|turtle_egg"
)
NEVER_SOLID = re.compile(
    r"(flowering_)?azalea|big_dripleaf|chorus_(flower|plant)|end_rod|ladder|powder_snow|scaffolding|snow"
)

# Newer games let any tool have these.
ONCE_NEEDED_TOOL = re.compile(
    r"bell|brewing_stand|ender_chest|iron_door|(soul_)?lantern|.*(weighted|stone)_pressure_plate"
)

# Axis and side of each face, in protocol order: down, up, north, south, west, east.
FACES = [(1, 0), (1, 1), (2, 0), (2, 1), (0, 0), (0, 1)]
ALL_FACES = 0x3F


def table(crates: dict[str, Path], resistances: dict[str, float]) -> list[str]:
    extract = json.loads((crates["valence_generated"] / "extracted/blocks.json").read_text())
    boxes = [
        tuple(shape[f"{end}_{axis}"] for end in ("min", "max") for axis in "xyz")
        for shape in extract["shapes"]
    ]
    newer = physics.read(crates["minecraft_data"])

    classes: dict[str, int] = {}
    patterns: dict[str, int] = {}
    block_lines = []
    for block in extract["blocks"]:
        name = block["name"]
        source = newer[NEWER_NAMES.get(name, name)]
        keys = [prop["name"] for prop in block["properties"]]
        combinations = itertools.product(*(prop["values"] for prop in block["properties"]))
        pattern = []
        for state, values in zip(block["states"], combinations, strict=True):
            properties = dict(zip(keys, values, strict=True))
            solid = is_solid(name, [boxes[index] for index in state["collision_shapes"]])
            row = describe(name, properties, source.state(properties), solid)
            pattern.append(classes.setdefault(row, len(classes)))
        needs_tool = source.needs_tool or bool(ONCE_NEEDED_TOOL.fullmatch(name))
        index = patterns.setdefault(" ".join(map(str, shortest_period(pattern))), len(patterns))
        strength = f"{source.hardness:.4g} {resistances[name]:.7g}"
        block_lines.append(f"block {name} {strength} {len(pattern)} {index} {int(needs_tool)}")

    return [
        "# class: opacity, solid, full faces, centre faces, then the light mask of each face",
        *(f"class {row}" for row in classes),
        "# pattern: the class of each state of a block, repeated as often as needed",
        *(f"pattern {row}" for row in patterns),
        "# block: name, hardness, blast resistance, state count, pattern, whether it needs the right tool",
        *block_lines,
    ]


def describe(name: str, properties: dict[str, str], state: physics.State, solid: bool) -> str:
    bounds = state.bounds or moving_bounds(name, properties)
    shape = bounds.culling_shape if state.shape_blocks_light else []
    masks = [face_mask(shape, axis, side) for axis, side in FACES]
    return " ".join(map(str, [bounds.opacity, int(solid), bounds.full_faces, bounds.centre_faces, *masks]))


def moving_bounds(name: str, properties: dict[str, str]) -> physics.Bounds:
    """Stands in for the few blocks whose shape depends on where they are or what they are doing."""
    if name.endswith("shulker_box"):
        return physics.Bounds(1, ALL_FACES, ALL_FACES, [])
    dims_light = name == "powder_snow" or properties.get("waterlogged") == "true"
    top_face = 0b10 if name == "scaffolding" else 0
    return physics.Bounds(int(dims_light), top_face, top_face, [])


def face_mask(shape: list[Box], axis: int, side: int) -> int:
    """Cuts a face into 4 by 4 cells, and sets a bit for each whose middle the shape covers."""
    u, v = (other for other in range(3) if other != axis)
    touching = [box for box in shape if box[axis + 3 * side] == side]
    mask = 0
    for bit, (a, b) in enumerate(itertools.product((0.125, 0.375, 0.625, 0.875), repeat=2)):
        if any(box[u] < a < box[u + 3] and box[v] < b < box[v + 3] for box in touching):
            mask |= 1 << bit
    # A shape that stops just short of a side, as farmland does, still lets light through it.
    if mask == 0xFFFF and sum((b[u + 3] - b[u]) * (b[v + 3] - b[v]) for b in touching) < 1:
        mask = 0x0777 if axis == 1 else 0x0FFF if u == 1 else 0x7777
    return mask


def is_solid(name: str, shape: list[Box]) -> bool:
    if ALWAYS_SOLID.fullmatch(name):
        return True
    if NEVER_SOLID.fullmatch(name) or not shape:
        return False
    size = [max(box[axis + 3] for box in shape) - min(box[axis] for box in shape) for axis in range(3)]
    return sum(size) / 3 >= 0.729 or size[1] >= 1


def shortest_period(values: list[int]) -> list[int]:
    return next(
        values[:length]
        for length in range(1, len(values) + 1)
        if values[:length] * (len(values) // length) == values
    )
