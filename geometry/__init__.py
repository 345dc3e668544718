"""Shapes as frozen values, in mm, and a mesher that turns them into tetrahedra.

Only `geometry.cad` touches gmsh, and only inside the mesher's own process.
"""
