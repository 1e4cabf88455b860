# Combustion with a conductivity that grows with temperature: u blows up on a whole interval.
param sigma = 2
domain x in [-5, 5]
field u

pde     u_t = (u^sigma*u_x)_x + u^(sigma + 1)
left    u = 0
right   u = 0
initial u = 0.01*(25 - x^2)^2
track   shape = at(u, 1)/max(u)
stop    max(u) > 1e5
set     tol = 1e-4

# The solution tends to the exact one, sqrt(3/4/(T - t))*cos(x/sqrt(3)).
# Source: closed form; Chen (1996).
#: run
#: expect near(tracks.shape.last, cos(1/sqrt(3)), 2e-3)
#: expect near(fields.u.max**2*singularity.time_left, 0.75, 5e-3)
