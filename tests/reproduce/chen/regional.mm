# Section 2.3, with sigma = 2. The data are A (a^2 - x^2)^2 within |x| < a.
param a = 5, A = 0.01
domain x in [-5, 5]
field u
pde   u_t = (u^2*u_x)_x + u^3
left  u = 0
right u = 0
initial u = A*max(a^2 - x^2, 0)^2
monitor u^2
stop max(u) > 1e5
