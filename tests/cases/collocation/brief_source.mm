# A source of unit mass acts at one place and one instant, long after the start.
domain x in [0, 1]
time to 10
field u
pde u_t = u_xx + exp(-((t - 7)/0.001)^2)*exp(-((x - 0.37)/0.001)^2)/(pi*1e-6)
left u_x = 0
right u_x = 0
initial u = 0
track mass = integral(u)

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and near(tracks.mass.last, 1, 2e-6)
#: expect near(fields.u.min, 1, 2e-6) and near(fields.u.max, 1, 2e-6)
