"""Spares WeasyPrint from measuring the same words again. One certificate's labels, units and limits are the next's."""

from functools import cache
from typing import Any

import pyphen
from weasyprint.layout import preferred
from weasyprint.text import line_break

MOST_WIDTHS = 5000
# All that WeasyPrint's line breaking reads of a style. A test holds this to its source.
STYLE = (
    *("direction", "lang", "white_space", "overflow_wrap", "word_break", "tab_size", "letter_spacing", "word_spacing"),
    *("hyphens", "hyphenate_character", "hyphenate_limit_chars", "hyphenate_limit_zone"),
    *("font_family", "font_size", "font_stretch", "font_style", "font_weight", "font_kerning", "line_height"),
    *("font_feature_settings", "font_variation_settings", "font_language_override", "text_decoration_line"),
    *("font_variant_alternates", "font_variant_caps", "font_variant_east_asian", "font_variant_ligatures"),
    *("font_variant_numeric", "font_variant_position"),
)


def install() -> None:
    pyphen.language_fallback = cache(pyphen.language_fallback)
    # Only tables' widths go through this name, and they drop the laid-out text, which could not be shared.
    preferred.split_first_line = _measured


def _measured(text: str, style: Any, context: Any, *arguments: Any, **options: Any) -> tuple[Any, ...]:
    widths = vars(style.font_config).setdefault("joulebook_widths", {})  # so that they go when the fonts do
    if (looks := vars(style).get("joulebook_looks")) is None:
        looks = style.joulebook_looks = repr([style[name] for name in STYLE])
    key = (text, looks, arguments, *options.items())
    if key not in widths:
        if len(widths) >= MOST_WIDTHS:
            widths.clear()
        widths[key] = (None, *line_break.split_first_line(text, style, context, *arguments, **options)[1:])
    return widths[key]
