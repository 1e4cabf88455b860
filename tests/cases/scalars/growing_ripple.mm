# A scalar has no noise: a ripple far below tol that keeps growing holds off a steady state.
scalar u, w
ode u_t = 1e-10*sin(8*log(1 + t))/sqrt(1 + t)
ode w_t = -50*w
initial u = 1
initial w = 1
stop u > 1.1

#: run -s estimate=off
#: expect status == "stopped"
