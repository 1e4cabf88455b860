# The ball closes on its centre at t = 1/2; the field dies out on the way.
domain r in [0, sqrt(1 - 2*t)] radial 3
field u
pde     u_t = lap(u)
right   u = 0
initial u = 1 - r^2

# Source: closed form.
#: run
#: expect "shrinks" in message and time_is(0.5, 1e-5) and singularity.positions == [0]
