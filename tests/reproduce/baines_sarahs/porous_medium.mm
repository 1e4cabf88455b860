# Baines and Sarahs (9) with m = 2, from the data (34).
domain x in [-1, 1]
time from 1 to 2
field u
pde u_t = (u^2*u_x)_x
left free
right free
initial u = sqrt(1 - x^2)/4 + (1 - x^2)/2
