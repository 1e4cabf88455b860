# A front of height 1 on a constant of 1000 is resolved as if the constant were not there.
domain x in [0, 1]
time to 0.4
field u
pde   u_t + (u - 1000)*u_x = 2e-3*u_xx
left  u = 1001
right u = 1000
exact u = 1000.5 - 0.5*tanh((x - 0.3 - t/2)/8e-3)

# Source: closed form.
#: run -s estimate=off
#: expect fields.u.error < 1e-5
