"""Terminal, JSON, VTU, pictures and the report. Each reads an outcome and decides nothing."""
