# The heat example, extended oddly round a ring: both peaks blow up at its time.
domain x in [0.2, 2.2] periodic
field u
pde     u_t = u_xx + u*abs(u)
initial u = 20*sin(pi*x)

# Source: tests/reference/blow_up.py.
#: run -s max_steps=3000
#: expect time_is(0.08243739689, 1e-6) and len(singularity.positions) == 2
