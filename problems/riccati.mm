# The simplest blow-up, with no space at all, followed through a hundred decades.
scalar u

ode     u_t = u^2
initial u = 1
stop    u > 1e100

# The solution is 1/(1 - t).
# Source: closed form.
#: run
#: expect status == "singular" and time_is(1, 1e-6, 0) and scalars.u > 0.99e100
#: expect near(scalars.u*singularity.time_left, 1, 1e-3)
