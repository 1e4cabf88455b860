# Equation (15).
domain x in [0, 1]
field u
pde     u_t = u_xx + exp(u)
left    u = 0
right   u = 0
initial u = 5*sin(pi*x)
monitor exp(u)
