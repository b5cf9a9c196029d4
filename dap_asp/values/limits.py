"""Sizes beyond which input is refused. docs/language.md states them for users."""

MEGABYTE = 1024 * 1024
FILE_BYTES = 256 * MEGABYTE
TERM_NESTING = 250
MESSAGE_BYTES = 64 * MEGABYTE
HEADER_BYTES = 1024
INTEGERS = 1 << 31  # clingo's are below this
