"""Estimates the error, and refines the mesh until it is small enough."""
