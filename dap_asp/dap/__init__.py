"""The Debug Adapter Protocol server.

`front.py` owns the connection, in an event loop that never waits for clingo. `schedule.py` decides which request
is served when. `server.py` serves them in a thread, through the handlers in `requests/`, which ask the debugger.
"""
