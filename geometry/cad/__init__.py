"""Everything that calls gmsh. It runs in the mesher's process and nowhere else."""
