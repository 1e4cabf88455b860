# u^2 = 1 - 2 t. The stop is never met, and the many steps that close in on T are no stall.
scalar u
ode u_t = -1/u
initial u = 1
stop u < 0

# Source: closed form.
#: run -s tol=1e-11 -s estimate=off
#: expect status == "singular" and near(singularity.time, 0.5, 1e-10)
#: expect singularity.time_left < 1e-280 and "No stop condition" in warnings[0]
