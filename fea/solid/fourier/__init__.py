"""A shaft as a body of revolution: exact 3D elasticity, as one plane problem for each Fourier term.

Term n has complex amplitudes A along x, r and θ, for the displacements Re(A e^inθ), Re(A e^inθ) and
Im(A e^inθ) (Wilson, AIAA Journal 3, 1965). Its stresses xx, rr, θθ and xr are real parts likewise,
and rθ and xθ imaginary ones.
"""
