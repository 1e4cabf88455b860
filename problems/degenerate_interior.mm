# The degenerate channel flow with p > q + 1: the peak stays clear of the wall.
param q = 1, p = 3
domain x in [0, 1]
field u

pde     x^q*u_t = u_xx + u^p
left    u = 0
right   u = 0
initial u = 100*sin(pi*x)

# Away from the wall u grows as it does in the semilinear heat equation.
# Source: tests/reference/blow_up.py; closed form.
#: run
#: expect status == "singular" and time_is(2.19874916e-5, 1e-6)
#: expect near(singularity.positions[0], 0.37115, 1e-4) and near(fields.u.rate, -0.5, 0.01)
