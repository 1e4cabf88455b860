# u = exp(1/(1 - t)) overflows before a singularity can be established.
scalar u
ode u_t = u*log(u)^2
initial u = exp(1)

#: run
#: expect exit == 3 and "singularity near t = 1," in message
