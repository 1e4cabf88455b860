# u = 4/3 a cos(x/sqrt(8))^2 between free ends, with a_t = a^2 - a, from just above a = 1.
domain x in [-sqrt(2)*pi, sqrt(2)*pi]
field u
pde     u_t = (u*u_x)_x + u^2 - u
left    free
right   free
initial u = 1.01*4/3*cos(x/sqrt(8))^2
set     tol = 1e-4

# Source: closed form.
#: run
#: expect time_is(log(101), 1e-3)
