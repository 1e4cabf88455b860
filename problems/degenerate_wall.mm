# Ockendon's channel flow with a viscosity that depends on temperature: the peak runs into the wall.
param q = 2, p = 3
domain x in [0, 1]
field u

pde     x^q*u_t = u_xx + u^p
left    u = 0
right   u = 0
initial u = 20*sin(pi*x)
track   slope = at(u_x, 0)

# In theory the slope at the wall grows as (T - t)^(-1/2).
# Source: tests/reference/blow_up.py; Chen (1996) (the rate).
#: run
#: expect time_is(1.4874979023e-4, 1e-6) and singularity.positions[0] < 0.01
#: expect near(tracks.slope.rate, -0.5, 0.01)
