# The moving end meets the fixed one at t = 1.
domain x in [t, 1]
field u
pde     u_t = u_xx
left    u = 1
right   u = 0
initial u = 1 - x

# Source: closed form.
#: run -s tol=1e-4
#: expect "shrinks" in message and time_is(1, 1e-4, 0) and singularity.positions == [1]
