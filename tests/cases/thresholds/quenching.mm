# The interval is just longer than 1.53030416, the longest that has a steady state.
domain x in [0, 1.531]
field u
pde     u_t = u_xx + 1/(1 - u)
left    u = 0
right   u = 0
initial u = 0

# Source: tests/reference/bounded.py.
#: run
#: expect time_is(22.59026275, 1e-5)
