"""The progress indicator of a client that has one."""

import threading
from collections.abc import Callable

from dap_asp.dap import messages


class ProgressIndicator:
    """The server's thread shows progress, and the connection ends it for good when the user stops debugging."""

    def __init__(self, post: Callable[[bytes], None]) -> None:
        self._post = post
        self._lock = threading.Lock()
        self._shown: str | None = None
        self._is_closed = False

    def show(self, identifier: str, message: str) -> None:
        body = {"progressId": identifier, "message": message}
        with self._lock:
            if self._is_closed:
                return
            if self._shown:
                self._post(messages.event("progressUpdate", body))
            else:
                self._post(messages.event("progressStart", {**body, "title": "dap-asp", "cancellable": True}))
            self._shown = identifier

    def end(self, for_good: bool = False) -> bytes | None:
        """Returns the event that takes the indicator away, if one is shown."""
        with self._lock:
            shown, self._shown = self._shown, None
            self._is_closed |= for_good
        return messages.event("progressEnd", {"progressId": shown}) if shown else None
