# The solution is (1 - t)^2 times its data.
domain x in [0, 2*pi] periodic
field complex u
pde     u_t = -2*u*abs(u)^(-1/2)*sqrt(2 + sin(x))
initial u = (2 + sin(x))*exp(i*x)

# Source: closed form.
#: run
#: expect status == "singular" and time_is(1, 1e-5) and near(fields.u.rate, 2, 0.01)
