"""Terminal, JSON, VTU, pictures and the report. Each reads a finished outcome and decides nothing."""
