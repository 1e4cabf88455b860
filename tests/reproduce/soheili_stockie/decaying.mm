# Examples 1 (the defaults) and 2: the mesh starts uniform, and follows a given function.
param slow = 10*pi^2, fast = 0, end = 1
domain x in [0, 1]
time to end
field u
pde u = exp(-slow*t)*sin(pi*x) + fast*exp(-(10*pi)^2*t)*sin(2*pi*x)
monitor if(t > 0, sqrt(1 + u_x^2), 1)
sundman 1
