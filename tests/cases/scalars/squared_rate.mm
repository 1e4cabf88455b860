# A rate of 0 is no first guess for this equation.
time to 1
scalar u
ode u_t^2 = 1 + u
initial u = 0
exact u = t + t^2/4

# Source: closed form.
#: run
#: expect status == "finished" and scalar_errors.u < 1e-6
