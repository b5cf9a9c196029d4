"""dap-asp beside plain clingo. `make bench` runs it, and docs/performance.md has the results."""
