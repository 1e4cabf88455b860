# Every pass stops at t = 1, so the estimate must compare solutions. Errors grow as exp(14 t).
scalar u
ode     u_t = 14*(u - sin(t)) + cos(t)
initial u = 0
stop t > 1
stop u > 10

# The solution is sin(t).
# Source: closed form.
#: run
#: expect status == "stopped" and near(scalars.u, sin(1), 1e-5) and not warnings
