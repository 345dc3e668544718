"""The discrete problem: the space, stiffness, loads and supports on one mesh."""
