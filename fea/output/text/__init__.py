"""Tables and the summary in the terminal."""
