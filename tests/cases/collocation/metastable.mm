# Of three Allen-Cahn kinks two annihilate, and the last has the tanh profile's slope.
domain x in [-1, 1]
time to 100
field u
pde u_t = 0.01*u_xx + u - u^3
left u = -1
right u = 1
initial u = 0.53*x + 0.47*sin(-1.5*pi*x)
track steepest = max(u_x)

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and near(tracks.steepest.last, 1/sqrt(0.02), 1e-3)
