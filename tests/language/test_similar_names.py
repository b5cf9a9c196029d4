import pytest

from dap_asp.language.syntax.similar_names import is_misspelling

SLIPS = ["nn n", "maxstep max_step", "bren bern", "yelow yellow", "grean green", "items item", '"rex" rex', '"Rex" rex']
ON_PURPOSE = ["a b", "n1 n11", "room1 room2", "posx posy", "cat bat", "male female", '"ppp" p', "same same"]


@pytest.mark.parametrize("pair", SLIPS + ON_PURPOSE)
def test_a_slip_is_told_from_names_that_are_alike_on_purpose(pair):
    name, other = pair.split()
    assert is_misspelling(name, other) == is_misspelling(other, name) == (pair in SLIPS)
