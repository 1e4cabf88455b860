# Equation (11).
param p = 2
domain x in [0, 1]
field u
pde     u_t = u_xx + u^p
left    u = 0
right   u = 0
initial u = 20*sin(pi*x)
monitor abs(u)^(p - 1)
