"""Every recipe, from the packet in which a 1.20.1 server declares them."""

import io
import struct

COOKING = {"smelting", "blasting", "smoking", "campfire_cooking"}


class Packet:
    def __init__(self, data: bytes, items: list[str]) -> None:
        self.stream = io.BytesIO(data)
        self.items = items
        self.ingredients = {"": 0}

    def number(self) -> int:
        value = shift = 0
        while (byte := self.stream.read(1)[0]) >= 0x80:
            value, shift = value | (byte & 0x7F) << shift, shift + 7
        return value | byte << shift

    def name(self) -> str:
        return self.stream.read(self.number()).decode().removeprefix("minecraft:") or "-"

    def stack(self) -> tuple[str, int]:
        if not self.number():
            return "air", 0
        stack = self.items[self.number()], self.number()
        # The only tag that a recipe's item has is the zero damage of a new tool.
        if self.number():
            assert self.stream.read(16) == b"\0\0\3\0\6Damage\0\0\0\0\0"
        return stack

    def cells(self, count: int) -> list[int]:
        rows = [" ".join(self.stack()[0] for _ in range(self.number())) for _ in range(count)]
        return [self.ingredients.setdefault(row, len(self.ingredients)) for row in rows]

    def recipe(self) -> str:
        kind, name = self.name(), self.name()
        group, category, result, figures, cells = "-", 0, ("air", 0), "0 0", []
        if kind == "crafting_shaped":
            width, height, group, category = self.number(), self.number(), self.name(), self.number()
            figures, cells, result = f"{width} {height}", self.cells(width * height), self.stack()
            self.number()
        elif kind == "crafting_shapeless":
            group, category, cells, result = (
                self.name(),
                self.number(),
                self.cells(self.number()),
                self.stack(),
            )
        elif kind in COOKING:
            group, category, cells, result = self.name(), self.number(), self.cells(1), self.stack()
            figures = f"{struct.unpack('>f', self.stream.read(4))[0]:.4g} {self.number()}"
        elif kind == "stonecutting":
            group, cells, result = self.name(), self.cells(1), self.stack()
        elif kind == "smithing_transform":
            cells, result = self.cells(3), self.stack()
        elif kind == "smithing_trim":
            cells = self.cells(3)
        else:
            category = self.number()
        return " ".join(map(str, ["recipe", kind, name, group, category, *result, figures, *cells]))


def table(packet_bytes: bytes, items: list[str]) -> list[str]:
    packet = Packet(packet_bytes[1:], items)
    recipes = [packet.recipe() for _ in range(packet.number())]
    assert not packet.stream.read()
    return [
        "# ingredient: the items that one cell accepts",
        *(f"ingredient {row}".strip() for row in packet.ingredients),
        "# recipe: kind, name, group, category, result, count, "
        "width and height or experience and ticks, ingredients",
        *sorted(recipes),
    ]
