# Characteristics first cross at t = 1/2, at two places that have been carried along.
domain x in [0, 2*pi] periodic
field u
pde     u_t + u*u_x = 0
initial u = 1 + sin(2*x)

# Source: closed form.
#: run -s tol=1e-4
#: expect time_is(0.5, 1e-4, 0) and "breaks" in message and len(singularity.positions) == 2
#: expect near(singularity.positions[0], pi/2 + 0.5, 1e-3) and near(singularity.positions[1], 1.5*pi + 0.5, 1e-3)
