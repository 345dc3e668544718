"""Buckling and vibration of the solid."""
