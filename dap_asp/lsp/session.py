"""The server's state, and its threads.

The event loop only keeps the texts. One thread analyses them, for requests and diagnostics in turn, and another one
reads large files. Each job gets the documents as they were when it was asked for.
"""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Concatenate, ParamSpec, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from dap_asp.lsp.documents import Document
from dap_asp.lsp.features.diagnostics import diagnostics
from dap_asp.lsp.protocol import Protocol
from dap_asp.lsp.workspace import Workspace
from dap_asp.values.errors import DebuggerError
from dap_asp.values.words import without_links

T = TypeVar("T")
P = ParamSpec("P")
_logger = logging.getLogger(__name__)


class Session(LanguageServer):
    def __init__(self, version: str) -> None:
        super().__init__("dap-asp", version, protocol_cls=Protocol)
        self.documents: dict[str, Document] = {}
        self.is_shut_down = False
        self._analyses = Workspace(
            lambda: self._in_loop(self.check), lambda text: self._in_loop(lambda: self.tell(text))
        )
        self._thread = ThreadPoolExecutor(1, "analysis")
        self._unchecked: list[str] = []
        self._checking: asyncio.Task[None] | None = None
        self._loop: asyncio.AbstractEventLoop | None = None

    def _in_loop(self, action: Callable[[], None]) -> None:
        if self._loop and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(action)

    def tell(self, text: str) -> None:
        self.window_show_message(types.ShowMessageParams(types.MessageType.Warning, without_links(text)))

    def report_server_error(self, error: Exception, source: object) -> None:
        """The client shows a refused request itself, and pygls has logged the rest."""
        _logger.debug("%s", error)

    def submit(self, job: Callable[[Workspace], T]) -> "asyncio.Future[T]":
        """Jobs run in the order of these calls."""
        documents = list(self.documents.values())

        def run() -> T:
            self._analyses.update(documents)
            return job(self._analyses)

        self._loop = asyncio.get_running_loop()
        return self._loop.run_in_executor(self._thread, run)

    async def ask(
        self, uri: str, job: Callable[Concatenate[Workspace, Document, P], T], *args: P.args, **keywords: P.kwargs
    ) -> T:
        try:
            if (document := self.documents.get(uri)) is None:
                raise DebuggerError(f"The editor has not opened {uri}.")
            return await self.submit(lambda workspace: job(workspace, document, *args, **keywords))
        except DebuggerError as error:
            raise JsonRpcException(without_links(str(error)), types.LSPErrorCodes.RequestFailed.value) from None

    def check(self, first: str | None = None) -> None:
        """Renews the diagnostics of all documents, as each may depend on any other."""
        self._unchecked = sorted(self.documents, key=lambda uri: uri != first)
        if self._checking is None or self._checking.done():
            self._checking = asyncio.ensure_future(self._check_all())

    async def _check_all(self) -> None:
        while self._unchecked:
            if document := self.documents.get(self._unchecked.pop(0)):
                await self._check(document)

    async def _check(self, document: Document) -> None:
        try:
            found = await self.submit(lambda workspace: diagnostics(workspace, document))
        except Exception as error:  # The other documents, and the next version of this one, are still checked.
            _logger.exception("%s could not be checked.", document.uri)
            top = types.Range(types.Position(0, 0), types.Position(0, 0))
            message = f"dap-asp has a bug, and could not check this file. Please report that: {error!r}"
            found = [types.Diagnostic(top, message, types.DiagnosticSeverity.Information, source="dap-asp")]
        if found is not None and self.documents.get(document.uri) is document:
            self.publish(document.uri, found, document.version)

    def publish(self, uri: str, found: list[types.Diagnostic], version: int | None = None) -> None:
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found, version))
