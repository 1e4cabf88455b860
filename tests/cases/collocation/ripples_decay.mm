# The cells that the ripples needed are given up once they are gone.
domain x in [0, 1]
time to 1
field u
pde   u_t = 0.01*u_xx + sin(20*t)
left  u_x = 0
right u_x = 0
exact u = 1 + (1 - cos(20*t))/20 + cos(100*pi*x)*exp(-100*pi^2*t)

# Source: closed form.
#: run -s estimate=off
#: expect fields.u.error < 1e-5 and mesh.cells < 30
