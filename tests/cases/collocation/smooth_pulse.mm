# Nothing happens until a smooth pulse near t = 73, which long steps would pass over.
domain x in [0, 1]
time to 100
field u
pde   u_t = u_xx + exp(2000*(sin(t/46.7) - 1.001) + 2)
left  u_x = 0
right u_x = 0
initial u = 1

# Source: closed form (by Laplace's method).
#: run -s estimate=off
#: expect near(fields.u.max, 1 + 46.7*sqrt(2*pi/2000)*(1 + 1/(8*2000)), 2e-5)
