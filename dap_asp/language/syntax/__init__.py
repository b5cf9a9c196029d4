"""Tokens, the parser, and the syntax tree that it makes."""
