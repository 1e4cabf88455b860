# problems/exponential.mm with 300 added to u: under exp, an error counts against 1 and not against u.
domain x in [0, 1]
field u
pde   u_t = u_xx + exp(u - 300)
left  u = 300
right u = 300
initial u = 300 + 5*sin(pi*x)

# Source: tests/reference/blow_up.py.
#: run -s estimate=off
#: expect near(singularity.time, 0.009842007214, 5e-9)
