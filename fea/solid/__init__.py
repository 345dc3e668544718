"""The FEA side: 3D linear elasticity on curved quadratic tetrahedra. It never sees `fea.hand`."""
