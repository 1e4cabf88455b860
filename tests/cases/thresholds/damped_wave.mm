# Damping almost keeps a wave from breaking: the steepest slope -s obeys s_t = s^2 - s.
domain x in [0, 2*pi] periodic
field u
pde     u_t + u*u_x = -u
initial u = 1.01*sin(x)
set     tol = 1e-4

# Source: closed form.
#: run
#: expect time_is(log(101), 1e-3)
