"""Where the two sides meet: results in, findings out."""
