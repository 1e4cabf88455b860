# The first steps are so short that nothing seems to move, but that is not rest.
domain x in [0, 1]
field u
pde     u_t = (sqrt(u))_xx
left    u = 0
right   u = 0
initial u = sin(pi*x)^2

# Source: tests/reference/edges.py.
#: run -s tol=1e-12 -s estimate=off -s max_steps=100
#: expect exit != 0 and "limit of 100 steps" in message
#: run -s tol=1e-4
#: expect status == "singular" and abs(singularity.time - 0.17288) < singularity.time_error < 0.01
