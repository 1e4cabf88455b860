# u = exp(exp(t)) is never singular, though it overflows.
param end = 6
time to end
scalar u
ode u_t = u*log(u)
initial u = exp(1)

# Source: closed form.
#: run
#: expect status == "finished" and near(log(scalars.u), exp(6), 1e-5)
#: run -p end=10
#: expect exit == 3 and status == "failed" and "overflow" in message
