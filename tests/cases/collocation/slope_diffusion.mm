# The diffusion vanishes with the slope, at the top and at the edges. Neither is a singularity.
domain x in [-3, 3]
time to 0.05
field u
pde   u_t = (abs(u_x)*u_x)_x
left  u = 0
right u = 0
initial u = max(0, 1 - x^2)
track mass = integral(u)

# Source: closed form.
#: run -s tol=1e-4 -s estimate=off
#: expect status == "finished" and near(tracks.mass.last, 4/3, 1e-3)
