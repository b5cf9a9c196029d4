"""Starting and restarting."""

from dap_asp.dap import arguments as dap
from dap_asp.dap.requests.breakpoints import describe
from dap_asp.dap.server import Server, request
from dap_asp.values.errors import DebuggerError, Lost
from dap_asp.values.options import Options
from dap_asp.values.states import Stop


def _options(server: Server, arguments: dap.Launch) -> Options:
    program, expect = arguments["program"], arguments.get("expect", [])
    defaults = Options([])

    def path(name: str | None) -> str | None:
        return server.client.path(name) if name else None

    return Options(
        program=[server.client.path(name) for name in ([program] if isinstance(program, str) else program) if name],
        cwd=path(arguments.get("cwd")) or defaults.cwd,
        consts=arguments.get("consts", {}),
        parts=arguments.get("parts"),
        externals=arguments.get("externals", {}),
        expect=[expect] if isinstance(expect, str) else expect,
        expect_file=path(arguments.get("expectFile")),
        optimize=arguments.get("optimize", False),
        skip_facts=arguments.get("skipFacts", False),
        resume=path(arguments.get("resume")),
        visualization=path(arguments.get("visualization")),
        allow_scripts=arguments.get("allowScripts", False),
        ground_timeout=arguments.get("groundTimeout", defaults.ground_timeout),
        solve_timeout=arguments.get("solveTimeout", defaults.solve_timeout),
        repair_timeout=arguments.get("repairTimeout", defaults.repair_timeout),
        memory_limit=arguments.get("memoryLimit"),
        horizon=arguments.get("horizon"),
        solve_call=arguments.get("solveCall"),
        args=arguments.get("args", []),
        python=path(arguments.get("python")),
        theory=arguments.get("theory"),
        blame=list(map(server.client.path, [blame] if isinstance(blame := arguments.get("blame", []), str) else blame)),
        reject=[reject] if isinstance(reject := arguments.get("reject", []), str) else reject,
        case=path(arguments.get("case")),
        reference=[server.client.path(name) for name in arguments.get("reference", [])],
        dialect=arguments.get("dialect"),
        semantics=arguments.get("semantics"),
        maxint=arguments.get("maxint"),
        plugins=[server.client.path(name) for name in arguments.get("plugins", [])],
        clingo_args=arguments.get("clingoArgs", []),
    )


@request("launch")
def launch(server: Server, arguments: dap.Launch) -> Stop | None:
    if server.is_launched:
        raise DebuggerError("A program has been launched already. Use `restart` to read it again.")
    debugger = server.debugger
    if arguments.get("noDebug"):
        server.publish(debugger.runs.ground_without_debugging(_options(server, arguments)))
        server.respond(None)
        server.emit("initialized")
        server.finish(debugger.runs.solve_without_debugging())
        return None
    debugger.open(_options(server, arguments))
    server.is_launched = True
    server.start = (
        debugger.moves.enter if arguments.get("stopOnEntry", True) else lambda: debugger.moves.run(at_first=True)
    )
    server.publish(debugger.warnings())
    server.respond(None)
    server.emit("initialized")
    return configuration_done(server, {}) if server.is_configured else None


@request("configurationDone")
def configuration_done(server: Server, _: dap.Nothing) -> Stop | None:
    server.is_configured, start, server.start = True, server.start, None
    server.respond(None)
    return start() if start else None


@request("restart")
def restart(server: Server, arguments: dap.Restart) -> Stop:
    debugger, given = server.debugger, arguments.get("arguments")
    try:
        stop = debugger.moves.restart(_options(server, given) if given else None)
    except DebuggerError as error:
        if not server.is_launched or isinstance(error, Lost):
            raise
        return _stay(server, error)
    server.publish(debugger.warnings())
    for breakpoint in debugger.positions.breakpoints():
        server.emit("breakpoint", {"reason": "changed", "breakpoint": describe(server, breakpoint)})
    if given is None or given.get("stopOnEntry", True) or debugger.views.proposal() is None:
        return stop
    server.running()
    server.respond(None)
    return debugger.moves.run(at_first=True)


def _stay(server: Server, error: DebuggerError) -> Stop:
    """VS Code ends the debugging run when a restart is refused, so the error is reported apart from the response."""
    server.report(error)
    server.printed(f"{error}\nThe debugger stays in the program as it was before. Restart to try again.\n", True)
    return server.debugger.moves.stay_after_failed_restart()
