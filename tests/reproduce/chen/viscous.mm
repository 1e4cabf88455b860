# Section 3.1.
param eps = 1e-3
domain x in [0, 1]
time to 0.3
field u
pde   u_t + (u^2/2)_x = eps*u_xx
left  u = 0
right u = 0
initial u = sin(2*pi*x) + 0.5*sin(pi*x)
