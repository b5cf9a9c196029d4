"""Source files, their encodings, and the places in them."""
