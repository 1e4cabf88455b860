# Robertson's reactions, whose products start from zero.
time to 40
scalar a, b, c
ode a_t = -0.04*a + 1e4*b*c
ode b_t = 0.04*a - 1e4*b*c - 3e7*b^2
ode c_t = 3e7*b^2
initial a = 1
initial b = 0
initial c = 0

# Source: tests/reference/smooth.py.
#: run
#: expect near(scalars.a, 0.7158270687, 1e-6) and near(scalars.b, 9.185534765e-6, 1e-11)
