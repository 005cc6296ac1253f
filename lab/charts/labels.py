"""Places a chart's HTML labels so that they stay inside the plot and off each other."""

from collections.abc import Iterable
from dataclasses import dataclass, field

# Text is measured by the browser or the PDF engine, after us; these are generous averages in plot units.
CHARACTER_WIDTH = 6.8
LINE_HEIGHT = 17
GAP = 5

Box = tuple[float, float, float, float]
Place = tuple[float, float, str]


@dataclass(frozen=True)
class Label:
    left: str
    top: str
    side: str
    label: str = ""
    value: str = ""
    role: str = "note"
    name: str = ""


@dataclass
class Labels:
    width: float
    height: float
    placed: list[Label] = field(default_factory=list)
    _taken: list[Box] = field(default_factory=list)
    text_scale: float = 1

    def put(self, place: Place, label: str = "", value: str = "", *, role: str = "note", name: str = "") -> None:
        x, y, side = place
        left, top = f"{100 * x / self.width:.2f}", f"{100 * y / self.height:.2f}"
        self.placed.append(Label(left, top, side, label, value, role, name))

    def reserve(self, x: float, y: float, radius: float) -> None:
        self._taken.append((x - radius, y - radius, x + radius, y + radius))

    def fit(
        self, places: Iterable[Place], label: str = "", value: str = "", *, name: str = "", needed: bool = True
    ) -> None:
        """Takes the first free place. With none, a label that is `needed` overlaps and another is left out."""
        length = len(f"{label} {value}".strip()) * CHARACTER_WIDTH
        boxes = {place: _box(place, length, self.text_scale) for place in places}
        inside = [place for place, box in boxes.items() if self._inside(box)]
        free = [place for place in inside if not any(_overlap(boxes[place], box) for box in self._taken)]
        if length and (free or needed):
            place = (free or inside or list(boxes))[0]
            self._taken.append(boxes[place])
            self.put(place, label, value, name=name)

    def _inside(self, box: Box) -> bool:
        return box[0] >= 0 and box[1] >= 0 and box[2] <= self.width and box[3] <= self.height


def _box(place: Place, length: float, text_scale: float) -> Box:
    x, y, side = place
    length, height, gap = (size * text_scale for size in (length, LINE_HEIGHT, GAP))
    left = x - gap - length if "left" in side else x + gap if "right" in side else x - length / 2
    top = y - height if "above" in side else y if "below" in side else y - height / 2
    return left, top, left + length, top + height


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
