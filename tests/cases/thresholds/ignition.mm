# Just past the fold at 0.87845768, u lingers near the last steady state.
domain x in [-1, 1]
field u
pde     u_t = u_xx + 0.8785*exp(u)
left    u = 0
right   u = 0
initial u = 0

# Source: tests/reference/blow_up.py.
#: run
#: expect time_is(250.278573, 1e-5)
