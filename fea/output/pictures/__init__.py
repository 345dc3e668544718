"""Sketches, diagrams and views of the solid."""
