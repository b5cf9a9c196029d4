"""The command line: `serve`, `check` and `debug`."""
