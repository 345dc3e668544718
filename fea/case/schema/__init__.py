"""The tables that every body shares, in pydantic. `fea.case.bodies` adds each body's own."""
