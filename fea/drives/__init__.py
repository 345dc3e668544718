"""Machine elements as pure formulae, in N, mm, MPa, tonnes, seconds and radians."""
