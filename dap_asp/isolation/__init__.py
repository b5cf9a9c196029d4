"""Work in threads and processes that can be timed, measured and killed. It knows nothing of ASP."""
