"""gringo 3, DLV and DLVHEX, read into the same located rules as clingo's language. See docs/dialects.md."""
