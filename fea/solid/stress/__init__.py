"""Stress recovery, singular places, and what is read from a stress field."""
