# By characteristics the wave breaks at t = 1 and x = pi + 1. The run ends well before it is there.
domain x in [0, 2*pi] periodic
field u
pde     u_t + u*u_x = 0
initial u = 1 + sin(x)

# Source: closed form.
#: run -s estimate=off
#: expect "breaks" in message and near(singularity.positions[0], pi + 1, singularity.time_left/3)
