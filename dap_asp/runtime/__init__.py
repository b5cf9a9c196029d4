"""Processes and threads that can be timed, measured and killed. This area knows nothing of ASP."""
