# T = 0.08243739689 for the default amplitude, by tests/reference/blow_up.py.
param A = 20
domain x in [0, 1]
field u
pde     u_t = u_xx + u^2
left    u = 0
right   u = 0
initial u = A*sin(pi*x)
