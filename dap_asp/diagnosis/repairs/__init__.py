"""Makes repairs of the mutations, and has clingo try them."""
