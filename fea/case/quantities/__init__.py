"""Numbers and units, as people write and read them."""
