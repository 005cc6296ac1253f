"""Draws a description as SVG paths with HTML labels over them: a PDF cannot join Persian letters inside SVG."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import get_language_bidi

from lab.charts.describe import Description
from lab.charts.labels import CHARACTER_WIDTH, LINE_HEIGHT, Labels
from lab.charts.scales import MARGIN, Scale, Tick

# Each colour's ink and tint. Inks are dark enough to print in black and white.
COLOURS = {
    "blue": ("#14507a", "#d5e5f1"),
    "orange": ("#b04f00", "#fbe3cb"),
    "green": ("#1e6b3c", "#deefe2"),
    "red": ("#a81f2d", "#f8dcdf"),
    "grey": ("#66707a", "#e9ecef"),
    "black": ("#1b2228", "#d3d7db"),
}
GRID = "#d9dee3"
DASHES = {"solid": "", "dashed": "7 4", "dotted": "2 3", "dash-dot": "9 3 2 3"}
# Relative paths that start from the symbol's centre.
SYMBOLS = {
    "circle": "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0z",
    "square": "m-3.7 -3.7h7.4v7.4h-7.4z",
    "diamond": "m0 -5.2l5.2 5.2l-5.2 5.2l-5.2 -5.2z",
    "triangle": "m0 -5l4.8 8.4h-9.6z",
    "cross": "m-4 -4l8 8m0 -8l-8 8",
}
SWATCH_LINE, SWATCH_BAND, SWATCH_CENTRE = "M0 7H28", "M1 1H27V13H1z", (14.0, 7.0)
POINT_SIDES = ("below-right", "above-left", "above-right", "below-left")


@dataclass(frozen=True)
class Path:
    """Numbers are strings here, or a template would write them with the language's decimal comma."""

    d: str
    stroke: str = "none"
    fill: str = "none"
    width: str = "1"
    dash: str = ""
    name: str = ""


def render(description: Description) -> SafeString:
    drawing = _frame(description) if description["kind"] == "frame" else _Plot(description).drawing()
    context = {
        "figure": description,
        "size": f"{description['width']} {description['height']}",
        "direction": "rtl" if get_language_bidi() else "ltr",
    }
    return SafeString(render_to_string("lab/charts/figure.html", context | drawing))


def _frame(description: Description) -> dict[str, Any]:
    paths = []
    for shape in description["shapes"]:
        ink, tint = COLOURS[shape["colour"]]
        paths.append(Path(shape["path"], ink, {"solid": ink, "tint": tint, "none": "none"}[shape["fill"]]))
    labels = Labels(description["width"], description["height"])
    for text in description["captions"]:
        role = "stacked" if text.get("stacked") else "caption"
        labels.put((text["x"], text["y"], text["side"]), text.get("label", ""), text.get("value", ""), role=role)
    return {"paths": paths, "labels": labels.placed}


class _Plot:
    def __init__(self, description: Description) -> None:
        self.axes = description["x"], description["y"]
        self.width, self.height = description["width"], description["height"]
        self.layers = description["layers"]
        # A bare trace may run from edge to edge; a symbol there would be cut in half.
        x_margin = MARGIN if any("symbol" in layer for layer in self.layers) else 0
        self.x = Scale.fitted(description["x"], self._extent("x", 0), margin=x_margin)
        self.y = Scale.fitted(description["y"], self._extent("y", 1), margin=2 * MARGIN)
        self.text_scale = description.get("text_scale", 1)
        self.labels = Labels(self.width, self.height, text_scale=self.text_scale)

    def drawing(self) -> dict[str, Any]:
        x_ticks, y_ticks = self._x_ticks(), self._y_ticks()
        grid = [self._upright(at) for at, _ in x_ticks] + [self._level(at) for at, _ in y_ticks]
        paths = [self._band(layer) for layer in self.layers if layer["kind"] == "band"]
        paths.append(Path("".join(grid), GRID, width="0.7"))
        self._reserve_symbols()
        for layer in self.layers:
            if layer["kind"] == "marker":
                paths += self._marker(layer)
            elif layer["kind"] != "band":
                spots = self._spots(layer)
                paths += _series(layer, "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in spots) if spots else "", spots)
        self._write_values()
        for at, text in x_ticks:
            self.labels.put((self._across(at), self.height, "below"), value=text, role="x-tick")
        for at, text in y_ticks:
            self.labels.put((0, self._down(at), "left"), value=text, role="y-tick")
        return {
            "paths": paths,
            "labels": self.labels.placed,
            "legend": [_key(layer) for layer in self.layers if "label" in layer and layer["kind"] != "marker"],
            "gutter": min(5, max([2, *((len(text) + 1) // 2 for _, text in y_ticks)])),
            "crowded": sum(len(text) + 2 for _, text in x_ticks) > 38,
            "x_range": {"low": repr(self.x.low), "high": repr(self.x.high), "scale": self.x.kind},
        }

    def _extent(self, name: str, index: int) -> list[float]:
        values = []
        for layer in self.layers:
            values += [pair[index] for pair in layer.get("data", ())]
            if name in layer:
                values += layer[name] if layer["kind"] == "band" else [layer[name]]
        return values

    def _x_ticks(self) -> list[Tick]:
        def share(text: str) -> float:
            return (len(text) + 0.5) * CHARACTER_WIDTH * self.text_scale / self.width

        ticks = _spaced_ticks(self.axes[0], self.x, max(4, self.width // 64), share)
        if self.x.kind != "linear":  # one that hung over the corner would meet the other axis's lowest
            ticks = [(at, text) for at, text in ticks if self.x.share(at) >= share(text) / 4]
        longest = max((len(text) for _, text in ticks), default=0)
        fitting = max(2, int(self.width / ((longest + 2) * CHARACTER_WIDTH)))
        return ticks[:: (len(ticks) - 1) // fitting + 1] if ticks else []

    def _y_ticks(self) -> list[Tick]:
        share = LINE_HEIGHT * self.text_scale / self.height
        return _spaced_ticks(self.axes[1], self.y, max(5, self.height // 32), lambda text: share)

    def _across(self, x: float) -> float:
        return self.x.share(x) * self.width

    def _down(self, y: float) -> float:
        return (1 - self.y.share(y)) * self.height

    def _upright(self, x: float) -> str:
        return f"M{self._across(x):.1f} 0V{self.height}"

    def _level(self, y: float) -> str:
        return f"M0 {self._down(y):.1f}H{self.width}"

    def _spots(self, layer: Description) -> list[tuple[float, float]]:
        return [(self._across(x), self._down(y)) for x, y in layer["data"] if self.x.takes(x) and self.y.takes(y)]

    def _band(self, layer: Description) -> Path:
        left, right = (self._across(max(x, self.x.low)) for x in layer.get("x", (self.x.low, self.x.high)))
        bottom, top = (self._down(max(y, self.y.low)) for y in layer.get("y", (self.y.low, self.y.high)))
        ink, tint = COLOURS[layer["colour"]]
        return Path(f"M{left:.1f} {top:.1f}H{right:.1f}V{bottom:.1f}H{left:.1f}z", ink, tint, "0.4")

    def _marker(self, layer: Description) -> list[Path]:
        if "x" in layer and self.x.holds(layer["x"]):
            d, x = self._upright(layer["x"]), self._across(layer["x"])
            rows = range(2, self.height, LINE_HEIGHT)
            places = [(x, float(y), side) for y in rows for side in ("below-right", "below-left")]
        elif "y" in layer and self.y.holds(layer["y"]):
            d, y = self._level(layer["y"]), self._down(layer["y"])
            ends = [(self.width, "left"), *((self.width * i / 12, "right") for i in range(11))]
            places = [(x, y, f"{level}-{side}") for x, side in ends for level in ("above", "below")]
        else:
            return []
        name = layer.get("name", "")
        self.labels.fit(places, layer.get("label", ""), layer.get("value", ""), name=name)
        return [Path(d, COLOURS[layer["colour"]][0], width="1.1", dash=DASHES[layer["dash"]], name=name)]

    def _reserve_symbols(self) -> None:
        for layer in self.layers:
            for x, y in self._spots(layer) if "symbol" in layer else ():
                self.labels.reserve(x, y, 4)

    def _write_values(self) -> None:
        for layer in self.layers:
            for (x, y), value in zip(layer.get("data", ()), layer.get("values", ()), strict=False):
                if self.x.holds(x) and self.y.holds(y):
                    places = [(self._across(x), self._down(y), side) for side in POINT_SIDES]
                    self.labels.fit(places, value=value, needed=False)


def _ticks(axis: Description, scale: Scale, most: int) -> list[Tick]:
    if "ticks" in axis:
        return [(at, text) for at, text in axis["ticks"] if scale.holds(at)]
    return scale.ticks(most, whole=axis.get("whole", False))


def _spaced_ticks(axis: Description, scale: Scale, most: int, share: Callable[[str], float]) -> list[Tick]:
    """Fewer, until no two labels meet: a bent scale crowds them at one end. Each takes its `share` of the axis."""
    for count in range(most, 1, -1):
        ticks = _ticks(axis, scale, count)
        gaps = (
            (scale.share(b) - scale.share(a), share(one) + share(other)) for (a, one), (b, other) in pairwise(ticks)
        )
        if all(gap >= both / 2 for gap, both in gaps):
            break
    return ticks


def _series(layer: Description, course: str, spots: Iterable[tuple[float, float]]) -> list[Path]:
    ink = COLOURS[layer["colour"]][0]
    paths = []
    if layer["kind"] == "line":
        paths.append(Path(course, ink, width=str(layer["width"]), dash=DASHES[layer["dash"]]))
    if "symbol" in layer:
        symbols = "".join(f"M{x:.1f} {y:.1f}{SYMBOLS[layer['symbol']]}" for x, y in spots)
        paths.append(Path(symbols, ink, "#fff" if layer.get("hollow") else ink, "1.4"))
    return paths


def _key(layer: Description) -> dict[str, Any]:
    if layer["kind"] == "band":
        paths = [Path(SWATCH_BAND, *COLOURS[layer["colour"]], width="0.4")]
    else:
        paths = _series(layer, SWATCH_LINE, [SWATCH_CENTRE])
    return {"label": layer["label"], "value": layer.get("value", ""), "paths": paths}
