# A front that waits: the edge of the support stands still until t = 1/6, and only then moves.
param until = 1
domain x in [-pi/2, pi/2]
time to until
field u

pde     u_t = (u*u_x)_x
left    free
right   free
initial u = cos(x)^2

# Source: closed form (u = a d^2 at a distance d from the edge, with a_t = 6 a^2).
#: run -p until=0.16
#: expect near(domain[1], pi/2, 1e-5)
#: run -p until=0.25 -s tol=1e-4
#: expect domain[1] > pi/2 + 1e-3
