# Section 6.3. The bubble is theta = 2 atan(r/R), whose slope at the origin is 2/R.
domain r in [0, 1]
field theta
pde   theta_t = theta_rr + theta_r/r - sin(2*theta)/(2*r^2)
left  theta = 0
right theta = 1.5*pi
initial theta = 1.5*pi*r
monitor abs(theta_r) + sqrt(abs(theta_rr))
sundman 1/at(theta_r, 0)
track steepness = at(theta_r, 0)
stop at(theta_r, 0) > 1e4
