# Equation (40).
param height = 1e10
scalar u
ode u_t = u^2
initial u = 1
stop u > height
