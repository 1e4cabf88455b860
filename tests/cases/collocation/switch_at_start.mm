# The flux is a square wave that switches at the very start, and then at each half period.
domain x in [0, 1]
time to 1.25
field u
pde   u_t = u_xx
left  u_x = -sign(sin(2*pi*t))
right u_x = 0
initial u = 1
track mass = integral(u)

# Source: closed form.
#: run -s estimate=off
#: expect status == "finished" and near(tracks.mass.last, 1.25, 1e-5)
