"""A plugin for DLVHEX."""

import dlvhex


def reached(start, links):
    """Those that a link leads to from the start."""
    for source, target in links.extension():
        if (source,) in start.extension():
            dlvhex.output((target,))


def register():
    dlvhex.addAtom("reached", (dlvhex.PREDICATE, dlvhex.PREDICATE), 1)
