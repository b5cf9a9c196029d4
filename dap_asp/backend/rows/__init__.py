"""What clingo prints for the markers, read into the table of instances."""
