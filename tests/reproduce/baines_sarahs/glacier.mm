# Baines and Sarahs (11), from the data (35).
domain x in [0, 1]
time from 1 to 2
field u
pde u_t = (u^5*u_x^3)_x
left u_x = 0
right free
initial u = (7/(4*cbrt(11))*(1 - x^(4/3)))^(3/7) - (1 - x^2)/2
