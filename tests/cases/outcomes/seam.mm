# One peak on the seam of a periodic domain is one position.
domain x in [0, 2*pi] periodic
field u
pde     u_t = u_xx + u^2
initial u = 5 + 4*cos(x)
track beyond = at(u, 3*pi)

# Source: closed form (by symmetry).
#: run
#: expect len(singularity.positions) == 1 and near(sin(singularity.positions[0]/2), 0, 1e-5)
#: expect near(tracks.beyond.first, 1, 1e-6)
