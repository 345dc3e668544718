"""Files for programs: JSON, VTU and JUnit."""
