"""Methods that rate a shaft for fatigue."""
