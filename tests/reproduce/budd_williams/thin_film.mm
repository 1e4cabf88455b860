# Section 6.1. The paper gives no data; these have enough mass to blow up.
domain x in [0, pi]
field h
pde   h_t = -(h*h_xxx + h^4*h_x)_x
left  h_x = 0
left  h_xxx = 0
right h_x = 0
right h_xxx = 0
initial h = 2 + 0.5*cos(x)
monitor abs(h)^7
sundman 1/max(abs(h)^7)
stop max(h) > 5e11
