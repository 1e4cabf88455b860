# A pulse on a string splits, reflects from both ends, and returns after one period.
domain x in [0, 1]
time to 2
field u
pde u_tt = u_xx
left u = 0
right u = 0
initial u = exp(-400*(x - 0.4)^2)
initial u_t = 0
track back = at(u, 0.4) - 1

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and near(tracks.back.last, 0, 1e-5)
