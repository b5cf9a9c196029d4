"""Keeps an event loop from sleeping through a signal from another thread."""

import asyncio
import os

_WAKING_SECONDS = 0.2


def keep_awake(loop: asyncio.AbstractEventLoop) -> None:
    """Under Wine, a thread's signal to the loop is lost if another thread is just sending its own."""
    if os.name == "nt":
        loop.call_later(_WAKING_SECONDS, keep_awake, loop)
