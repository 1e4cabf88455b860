# Diffusion turns backward at t = 0.01. The method breaks down at a time that depends on its mesh,
# which is no singularity.
domain x in [0, 1]
time to 1
field u
pde     u_t = (1 - 100*t)*u_xx
left    u = 0
right   u = 0
initial u = sin(pi*x)

#: run -s method=differences -s cells=50
#: expect exit == 3 and status == "failed" and "artefact" in message
