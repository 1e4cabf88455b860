# A slow passage is not rest: T = (pi/2 + atan(1/sqrt(e)))/sqrt(e) for e > 0.
param e = 1e-10
scalar u
ode u_t = (u - 1)^2 + e
initial u = 0

# Source: closed form.
#: run -s tol=1e-5
#: expect time_is((pi/2 + atan(1e5))*1e5, 1e-4, 0)
#: run -p e=-1e-4
#: expect status == "steady" and near(scalars.u, 0.99, 1e-6)
