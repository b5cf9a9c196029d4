"""Plays an editor's part against the real language server. The tests use it too."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any


class Refused(Exception):
    """The server has answered a request with an error."""


class LanguageClient:
    def __init__(self, root: Path, **more: object) -> None:
        """`more` has further parameters of `initialize`."""
        command = [sys.executable, "-m", "dap_asp", "lsp"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.messages: list[str] = []  # These are the ones that the server has shown to the user.
        self._number = 0
        self._versions: dict[str, int] = {}
        self._published: dict[str, Any] = {}
        parameters = {"processId": None, "rootUri": root.as_uri(), "capabilities": {}, **more}
        self.capabilities = self.ask("initialize", **parameters)["capabilities"]
        self.notify("initialized")

    def __enter__(self) -> "LanguageClient":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.communicate()

    def _send(self, **message: object) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def _receive(self) -> Any:
        assert self.process.stdout
        length = int(self.process.stdout.readline().split(b":")[1])
        while self.process.stdout.readline().strip():
            continue
        message = json.loads(self.process.stdout.read(length))
        if message.get("method") == "textDocument/publishDiagnostics":
            self._published[message["params"]["uri"]] = message["params"]
        elif message.get("method") == "window/showMessage":
            self.messages.append(message["params"]["message"])
        return message

    def notify(self, method: str, **parameters: object) -> None:
        self._send(method=method, params=parameters)

    def ask(self, method: str, **parameters: object) -> Any:
        self._number += 1
        self._send(id=self._number, method=method, **({"params": parameters} if parameters else {}))
        while (message := self._receive()).get("id") != self._number:
            continue
        if "error" in message:
            raise Refused(message["error"]["message"])
        return message["result"]

    def at(self, method: str, uri: str, line: int, character: int, **more: object) -> Any:
        position = {"line": line, "character": character}
        return self.ask(f"textDocument/{method}", textDocument={"uri": uri}, position=position, **more)

    def open(self, uri: str, text: str) -> None:
        self._versions[uri] = 1
        self._published.pop(uri, None)
        self.notify("textDocument/didOpen", textDocument={"uri": uri, "languageId": "asp", "version": 1, "text": text})

    def close(self, uri: str) -> None:
        self.notify("textDocument/didClose", textDocument={"uri": uri})

    def type(self, uri: str, line: int, character: int, text: str, replaced: int = 0) -> None:
        self._versions[uri] += 1
        start, end = ({"line": line, "character": one} for one in (character, character + replaced))
        change = {"range": {"start": start, "end": end}, "text": text}
        document = {"uri": uri, "version": self._versions[uri]}
        self.notify("textDocument/didChange", textDocument=document, contentChanges=[change])

    def diagnostics(self, uri: str) -> list[Any]:
        """Waits for those of the latest version."""
        while self._published.get(uri, {}).get("version") != self._versions[uri]:
            self._receive()
        return list(self._published[uri]["diagnostics"])

    def wait_for_codes(self, uri: str, codes: list[str]) -> None:
        """Diagnostics also change when another file does."""
        while [one["code"] for one in self.diagnostics(uri)] != codes:
            self._receive()
