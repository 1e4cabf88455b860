# u = (1 - 0.3 t)^(10/3), which vanishes just after the end time.
domain x in [0, 1]
time to 3.3
field u
pde     u_t = u_xx - u^0.7
left    u_x = 0
right   u_x = 0
initial u = 1

# Source: closed form.
#: run
#: expect status == "finished" and near(fields.u.max, 0.01**(10/3), 1e-8)
