"""Writes a model out, so that another solver can check this one."""
