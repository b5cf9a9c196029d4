"""The one object that the fronts drive. It takes and returns plain values."""
