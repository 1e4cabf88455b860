# A peak far narrower than the digits of x, at a place that is not known beforehand.
domain x in [0, 1]
field u
pde     u_t = u_xx + u^3
left    u = 0
right   u = 0
initial u = 100*x*(1 - x)*exp(-x)
stop max(u) > 1e22
set method = differences

# Source: tests/reference/blow_up.py; closed form (the rates).
#: run -s tol=1e-4 -s cells=160 -s estimate=off
#: expect near(singularity.time, 1.99721317e-3, 5e-8) and near(singularity.time_left*1e44, 0.5, 0.01)
#: expect near(singularity.width_rate, 0.5, 0.02) and not warnings
