# Section 3.2.
domain x in [0, 1]
time to 1
field u
pde   u_t + (u^2/2)_x = 0
left  u = 0
right u = 0
initial u = sin(2*pi*x) + 0.5*sin(pi*x)
