# Section 2.1. The monitor is u^4 where the peak runs into the wall, and u^2 where it does not.
param q = 2, A = 20, m = 4
domain x in [0, 1]
field u
pde     x^q*u_t = u_xx + u^3
left    u = 0
right   u = 0
initial u = A*sin(pi*x)
monitor abs(u)^m
sundman 1/max(abs(u)^m)
track steepness = at(u_x, 0)
stop max(u) > 1.2e4
