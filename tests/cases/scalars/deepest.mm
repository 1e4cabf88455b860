# The time left keeps its digits to the end of the range of doubles.
param p = 3, height = 1e100
scalar u
ode u_t = u^p
initial u = 1
stop u > height
track inverse = 1/u

# Source: closed form.
#: run
#: expect near(scalars.u/1e100, 1, 1e-9) and near(singularity.time_left*1e200, 0.5, 1e-4)
#: expect near(tracks.inverse.rate, 0.5, 1e-4) and not warnings
#: run -p p=2 -p height=1e150
#: expect near(singularity.time_left*1e150, 1, 1e-4) and not warnings
#: run -p height=1e300
#: expect time_is(0.5, 1e-6, 0) and "No stop condition was reached" in warnings[0]
#: run -p height=5
#: expect status == "stopped" and near(t, 0.48, 1e-6)
#: run -p height=0.5
#: expect status == "stopped" and t == 0 and "already holds" in warnings[0]
