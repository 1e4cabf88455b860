# The porous medium equation from data that are not self-similar (Baines and Sarahs).
domain x in [-1, 1]
time from 1 to 2
field u

pde     u_t = (u^2*u_x)_x
left    free
right   free
initial u = sqrt(1 - x^2)/4 + (1 - x^2)/2

# Source: tests/reference/edges.py.
#: run
#: expect near(domain[1], 1.26848, 2e-5) and near(fields.u.max, 0.53213, 2e-5) and not warnings
#: run -s method=elements -s cells=160
#: expect near(domain[1], 1.26848, 5e-3) and near(fields.u.max, 0.53213, 2e-4)
