# Growth looks like blow-up for seven decades, and then levels off at 1e8.
domain x in [0, 1]
time to 0.1
field u
pde u_t = u_xx + u^2*(1 - u/1e8)
left u = 0
right u = 0
initial u = 20*sin(pi*x)

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and near(fields.u.max, 1e8, 200)
