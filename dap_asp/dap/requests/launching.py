"""Starting and restarting."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dap_asp.dap.requests.breakpoints import describe
from dap_asp.dap.server import Server, request
from dap_asp.debugger.debugger import Debugger
from dap_asp.debugger.options import Options
from dap_asp.debugger.plain import PlainRun
from dap_asp.errors import DebuggerError

if TYPE_CHECKING:
    from dap_asp.dap import arguments as dap


def _options(server: Server, arguments: dap.Launch) -> Options:
    program, expect = arguments["program"], arguments.get("expect", [])
    defaults = Options([])

    def path(name: str | None) -> str | None:
        return server.client.path(name) if name else None

    return Options(
        program=[server.client.path(name) for name in ([program] if isinstance(program, str) else program) if name],
        cwd=path(arguments.get("cwd")) or defaults.cwd,
        consts=arguments.get("consts", {}),
        parts=arguments.get("parts", defaults.parts),
        externals=arguments.get("externals", {}),
        expect=[expect] if isinstance(expect, str) else expect,
        expect_file=path(arguments.get("expectFile")),
        optimize=arguments.get("optimize", False),
        resume=path(arguments.get("resume")),
        visualization=path(arguments.get("visualization")),
        allow_scripts=arguments.get("allowScripts", False),
        ground_timeout=arguments.get("groundTimeout", defaults.ground_timeout),
        solve_timeout=arguments.get("solveTimeout", defaults.solve_timeout),
        memory_limit=arguments.get("memoryLimit"),
    )


@request("launch")
def launch(server: Server, arguments: dap.Launch) -> None:
    if server.launched or server.start:
        raise DebuggerError("A program has been launched already. Use `restart` to read it again.")
    if arguments.get("noDebug"):
        run = PlainRun(_options(server, arguments), server.monitor)
        server.publish(run.warnings)
        server.respond(None)
        server.emit("initialized")
        finish(server, run.solve())
        return
    debugger = Debugger.for_front(_options(server, arguments), server.monitor)
    server.adopt(debugger, announce_stop=False)
    server.publish(debugger.program.source.warnings)

    def start() -> None:
        if arguments.get("stopOnEntry", True):
            debugger.enter()
        else:
            debugger.stepper.run(is_launch=True)

    server.start = start
    server.respond(None)
    server.emit("initialized")
    if server.is_configured:
        configuration_done(server, {})


@request("configurationDone")
def configuration_done(server: Server, _: dap.Nothing) -> None:
    server.is_configured, start, server.start = True, server.start, None
    server.respond(None)
    if start:
        start()


@request("restart")
def restart(server: Server, arguments: dap.Restart) -> None:
    debugger = server.debugger
    debugger.restart(_options(server, arguments["arguments"]) if "arguments" in arguments else None)
    server.publish(debugger.program.source.warnings)
    for breakpoint in debugger.breakpoints:
        server.emit("breakpoint", {"reason": "changed", "breakpoint": describe(server, breakpoint)})


def finish(server: Server, has_answer_set: bool) -> None:
    server.emit("exited", {"exitCode": 0 if has_answer_set else 1})
    server.emit("terminated")
