"""The moves that did not fit an edited program. The next restart tries them again."""

from typing import NamedTuple

from dap_asp.stepping.saving.format import Saved, moves_towards


class SetAside(NamedTuple):
    saved: Saved  # the tree that was replayed
    exact: list[int | None]  # for each of its states the node that it became, or None if its move is set aside
    partial_nodes: frozenset[int]  # the nodes that were made for what still fitted of those moves
    end: int  # the node at which the replay ended


def with_set_aside(saved: Saved, set_aside: SetAside) -> tuple[Saved, int]:
    """Adds the moves to the saved tree of today, and says how many moves of that tree come before them.

    The nodes that only stand in for them are left out, unless the user has gone on from there.
    """
    has_stayed = saved["current"] == set_aside.end
    kept = [number for number in range(1, len(saved["moves"]) + 1) if number not in set_aside.partial_nodes]
    moves, numbers = moves_towards(saved, kept if has_stayed else [*kept, saved["current"]])
    own_moves, old_numbers = len(moves), [0]
    for move, node in zip(set_aside.saved["moves"], set_aside.exact[1:], strict=True):
        if node is None:
            moves.append({**move, "parent": old_numbers[move["parent"]]})
        old_numbers.append(len(moves) if node is None else numbers[node])
    current = old_numbers[set_aside.saved["current"]] if has_stayed else numbers[saved["current"]]
    return {**saved, "moves": moves, "current": current}, own_moves
