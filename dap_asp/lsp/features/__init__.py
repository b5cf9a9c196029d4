"""What the server answers. These functions run in the thread that analyses."""
