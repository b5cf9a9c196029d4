"""why, whynot and conflict, as trees of plain data."""
