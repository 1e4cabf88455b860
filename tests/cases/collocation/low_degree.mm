# The heat example on the papers' Hermite cubics, with the cells left to error control.
domain x in [0, 1]
field u
pde   u_t = u_xx + u^2
left  u = 0
right u = 0
initial u = 20*sin(pi*x)
stop max(u) > 1e7

# Source: tests/reference/blow_up.py.
#: run -s points=2 -s tol=1e-5
#: expect time_is(0.08243739689, 1e-5) and mesh.cells < 2000
