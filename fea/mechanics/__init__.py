"""Mechanics that belongs to neither side: pure functions that know no case and no result."""
