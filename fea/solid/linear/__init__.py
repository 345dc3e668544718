"""Solves the stiffness equations under constraints."""
