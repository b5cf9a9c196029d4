"""Files to located rules: decoding, includes, positions and diagnostics."""
