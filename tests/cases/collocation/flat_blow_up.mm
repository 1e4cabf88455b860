# Flat data between insulated walls stay flat: u = 1/(1 - t).
domain x in [0, 1]
field u
pde u_t = u_xx + u^2
left u_x = 0
right u_x = 0
initial u = 1

#: run
#: expect status == "singular" and time_is(1, 1e-6) and near(fields.u.rate, -1, 1e-3)
