# u = (A^(1 - p) - (p - 1) t)^(-1/(p - 1)), whatever the power and the units.
param p = 2, A = 1
scalar u
ode u_t = u^p
initial u = A

# Source: closed form.
#: run
#: expect status == "singular" and time_is(1, 1e-6, 0) and not warnings and "u blows up" in message
#: run -s tol=1e-10
#: expect time_is(1, 1e-10, 0)
#: run -s tol=1e-2
#: expect time_is(1, 1e-2, 0)
#: run -p p=1.1
#: expect time_is(10, 1e-6, 0)
#: run -p p=1.02
#: expect time_is(50, 1e-6, 0)
#: run -p p=30
#: expect time_is(1/29, 1e-6, 0) and "u blows up" in message
#: run -p A=1e-30
#: expect time_is(1e30, 1e-6, 0)
#: run -p A=1e40 -p p=3
#: expect time_is(0.5e-80, 1e-6, 0)
#: run -s estimate=off
#: expect near(singularity.time, 1, 1e-6) and not hasattr(singularity, "time_error")
