# T = 0.08243739689, by tests/reference/blow_up.py.
param height = 1e10
domain x in [0, 1]
field u
pde     u_t = u_xx + u^2
left    u = 0
right   u = 0
initial u = 20*sin(pi*x)
stop max(u) > height
