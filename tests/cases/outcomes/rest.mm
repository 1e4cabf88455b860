# The steady state is x (1 - x), in any unit of time.
param rate = 1
domain x in [0, 1]
field u
pde     u_t = rate*(u_xx + 2)
left    u = 0
right   u = 0
initial u = 0
set tol = 1e-4

# Source: closed form.
#: run
#: expect status == "steady" and near(fields.u.max, 0.25, 1e-5) and t < 100
#: run -p rate=1e-12
#: expect status == "steady" and near(fields.u.max, 0.25, 1e-5) and t < 1e14
#: run -p rate=1e12
#: expect status == "steady" and near(fields.u.max, 0.25, 1e-5) and t < 1e-10
