# The user's g, with an end time on either side of the singularity.
param end = 2
time to end
scalar u
ode u_t = u^2
initial u = 1
sundman 1/u

# Source: closed form.
#: run
#: expect time_is(1, 1e-6, 0)
#: run -p end=0.75
#: expect status == "finished" and t == 0.75 and near(scalars.u, 4, 4e-6)
#: run -p end=0.9999999 -s tol=1e-10
#: expect status == "finished"
