"""A conflict as a tree: its constraints, and the statements that force them."""
