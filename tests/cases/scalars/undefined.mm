scalar u
ode u_t = log(u)
initial u = -1

#: run
#: expect exit == 1 and "undefined.mm:2" in stderr
