"""Reads and checks a case file, and gives the frozen `Case` in N, mm and MPa."""
