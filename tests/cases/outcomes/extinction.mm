# Strong absorption ends in finite time, like (T - t)^2; for q >= 1 the decay never ends.
param q = 0.5
domain x in [0, 1]
field u
pde     u_t = u_xx - u^q
left    u = 0
right   u = 0
initial u = sin(pi*x)
set tol = 1e-4

# Source: tests/reference/edges.py; closed form (the rate).
#: run
#: expect status == "singular" and "vanishes" in message and near(fields.u.rate, 2, 0.3)
#: expect abs(singularity.time - 0.466001) < singularity.time_error < 1e-3
#: run -p q=1
#: expect status == "steady"
