"""Calls that a type checker must accept. Lint checks them; nothing runs them."""

import numpy as np

import zernix as zx

count = np.int64(6)
basis = zx.Basis(zx.first_modes("noll", count), "rms", threads=np.int32(1))
other = zx.Basis(zx.modes_up_to(count), basis.norm)
grid = zx.PixelGrid(count, count)
slope = basis.matrix(grid, derivative=np.array([1, 0]))
sums = basis.synthesize_up_to(np.int64(1), np.ones(6), grid)
n, m = zx.to_mode("noll", count)
some = zx.Basis(zx.to_mode("noll", np.arange(4, 9)), "peak")
edge: float = grid.x(count)
across = grid.x(np.arange(6)).max()
torus = zx.FourierZernike(zx.spectral_modes(count, count, symmetry=False), np.int64(5))
