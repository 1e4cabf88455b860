# Heat flows in through both ends.
domain x in [-1, 1]
field u
pde     u_t = u_xx
left    u_x = -u^2
right   u_x = u^2
initial u = 1/2 + x^2/2

# Source: closed form (by scaling and symmetry).
#: run
#: expect singularity.positions == [-1, 1] and "boundary" in message and near(fields.u.rate, -0.5, 0.005)
