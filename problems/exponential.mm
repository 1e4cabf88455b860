# Thermal runaway with Frank-Kamenetskii's reaction rate: u grows only as -log(T - t).
domain x in [0, 1]
field u

pde     u_t = u_xx + exp(u)
left    u = 0
right   u = 0
initial u = 5*sin(pi*x)
track   reaction = max(exp(u))

# In theory exp(u) grows as 1/(T - t).
# Source: tests/reference/blow_up.py; closed form.
#: run
#: expect status == "singular" and time_is(9.842007214e-3, 1e-6) and not warnings
#: expect near(singularity.positions[0], 0.5, 1e-5) and near(tracks.reaction.rate, -1, 0.01)
