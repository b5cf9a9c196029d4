"""Makes a program from the launch arguments."""
