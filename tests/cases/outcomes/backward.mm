# The backward heat equation breaks any method, and has no singularity to report.
domain x in [0, 1]
time to 1
field u
pde     u_t = -u_xx
left    u = 0
right   u = 0
initial u = sin(pi*x)

#: run -s method=differences
#: expect exit != 0 and status == "failed" and "ill-posed" in message
