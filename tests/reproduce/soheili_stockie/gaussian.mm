# Example 3: a given function that blows up at t = 0.4.
param left_over = 1e-4
domain x in [0, 1]
time to 0.4 - left_over
field u
pde u = exp(-100*(x - 0.5)^2/(4*(0.4 - t)))/sqrt(4*pi*(0.4 - t))
monitor sqrt(1 + u_x^2)
sundman 1
