"""Runs variants of a case in parallel, on this machine or on a Dask cluster."""
