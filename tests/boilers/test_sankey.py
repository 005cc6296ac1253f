from itertools import pairwise

import pytest

from boilers.report import sankey


def test_ribbons_are_as_wide_as_their_heat_and_fill_the_trunk():
    laid = sankey.ribbons([900, 80, 15, 5])
    assert [ribbon.width / sankey.TRUNK for ribbon in laid] == pytest.approx([0.9, 0.08, 0.015, 0.005])
    for upper, lower in pairwise(laid):
        assert lower.start_y == pytest.approx(upper.start_y + upper.width)


def test_thin_ribbons_end_far_enough_apart_for_their_captions():
    middles = [ribbon.end_y + ribbon.width / 2 for ribbon in sankey.ribbons([997, 1, 1, 1])]
    assert min(lower - upper for upper, lower in pairwise(middles)) == pytest.approx(sankey.ROW)


def test_a_loss_of_nothing_is_not_drawn():
    streams = [sankey.Stream("Output", 90, "90"), sankey.Stream("Ash", 0, "0"), sankey.Stream("Flue", 10, "10")]
    drawn = sankey.diagram("Heat", sankey.Stream("Input", 100, "100"), streams)
    assert [caption["label"] for caption in drawn["captions"]] == ["Input", "Output", "Flue"]
