# Section 6.2, which has q = 2; the rule (31) gives q = 1.
param q = 1
domain x in [-5, 5]
field u
pde   u_tt = u_xx + u^3
left  u = 0
right u = 0
initial u = 3*exp(-x^2)
initial u_t = 0
monitor abs(u)^q
sundman 1/max(abs(u)^q)
stop max(u) > 1e25
