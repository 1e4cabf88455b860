# The rate is tiny at first and the run is long, but a long first step would damp the growth away.
time to 1e6
scalar u
ode u_t = u^2 - u
initial u = 1 + 1e-5
stop u > 2

# Source: closed form.
#: run -s tol=1e-4 -s estimate=off
#: expect status == "stopped" and near(t, log((1 + 1e5)/2), 0.05)
