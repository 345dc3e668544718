"""Turns valid tables into a `Case`, refusing whatever makes no sense as a whole."""
