"""A small DAP client that drives the real adapter process."""

import asyncio
import json
import sys

import psutil

TIMEOUT = 60


class Refused(Exception):
    pass


class Client:
    def __init__(self, streams=None):
        self.output, self.events, self.process = "", [], None
        self._streams, self._responses, self._seq = streams, {}, 0

    async def __aenter__(self):
        if self._streams is None:
            self.process = await asyncio.create_subprocess_exec(
                sys.executable, "-m", "dap_asp", "serve", stdin=asyncio.subprocess.PIPE, stdout=asyncio.subprocess.PIPE
            )
            self._streams = self.process.stdout, self.process.stdin
        return self

    async def __aexit__(self, *_):
        self._streams[1].close()
        if self.process:
            await asyncio.wait_for(self.process.wait(), TIMEOUT)

    @property
    def worker(self):
        descendants = psutil.Process(self.process.pid).children(recursive=True)
        return [one for one in descendants if one.cmdline()[-1:] == ["dap_asp.session.debugger.debugger:Debugger"]][-1]

    async def until(self, done):
        reader = self._streams[0]
        while not done():
            header = await asyncio.wait_for(reader.readuntil(b"\r\n\r\n"), TIMEOUT)
            assert header.startswith(b"Content-Length: ")
            message = json.loads(await reader.readexactly(int(header.split(b":")[1])))
            if message["type"] == "response":
                self._responses[message["request_seq"]] = message
            elif message["event"] == "output":
                self.output += message["body"]["output"]
            else:
                self.events.append(message)

    def send_raw(self, data):
        self._streams[1].write(data)

    def send(self, command, **arguments):
        self._seq += 1
        body = json.dumps({"seq": self._seq, "type": "request", "command": command, "arguments": arguments}).encode()
        self.send_raw(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        return self._seq

    async def result(self, seq):
        await self.until(lambda: seq in self._responses)
        response = self._responses.pop(seq)
        if not response["success"]:
            raise Refused(response["message"])
        return response.get("body", {})

    async def ask(self, command, **arguments):
        return await self.result(self.send(command, **arguments))

    async def event(self, *names):
        await self.until(lambda: any(event["event"] in names for event in self.events))
        found = next(event for event in self.events if event["event"] in names)
        self.events.remove(found)
        return {"event": found["event"], **found["body"]}

    async def initialize(self, **arguments):
        abilities = dict.fromkeys(
            ["supportsProgressReporting", "supportsInvalidatedEvent", "supportsVariableType"], True
        )
        return await self.ask("initialize", adapterID="asp", **{**abilities, **arguments})

    async def launch(self, *files, breakpoints=(), **options):
        """`breakpoints` are in the first file."""
        await self.initialize()
        await self.ask("launch", program=list(map(str, files)), **options)
        await self.event("initialized")
        await self.ask("setBreakpoints", source={"path": str(files[0])}, breakpoints=list(breakpoints))
        await self.ask("configurationDone")
        return await self.event("stopped", "terminated")

    async def move(self, command, **arguments):
        await self.ask(command, threadId=1, **arguments)
        return await self.event("stopped", "terminated")

    async def frames(self, **paging):
        return (await self.ask("stackTrace", threadId=1, **paging))["stackFrames"]

    async def scope(self, name, frame=0):
        scopes = (await self.ask("scopes", frameId=(await self.frames())[frame]["id"]))["scopes"]
        return next(scope for scope in scopes if scope["name"] == name)

    async def children(self, parent, **paging):
        return (await self.ask("variables", variablesReference=parent["variablesReference"], **paging))["variables"]

    async def pane(self, name, frame=0):
        return {one["name"]: one["value"] for one in await self.children(await self.scope(name, frame))}

    async def true(self):
        return set((await self.ask("asp/state"))["true"])

    async def evaluate(self, expression, context="repl", **arguments):
        start = len(self.output)
        result = (await self.ask("evaluate", expression=expression, context=context, **arguments))["result"]
        return self.output[start:] + result
