# The right side flips for ever at u = 0: the run must end, and not as singular.
time to 3
scalar u
ode u_t = -sign(u)
initial u = 1

#: run
#: expect exit == 3 and "stalled at t = 1" in message
