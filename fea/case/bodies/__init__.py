"""The tables of each kind of body, and what they build. A key of another kind cannot be written."""
