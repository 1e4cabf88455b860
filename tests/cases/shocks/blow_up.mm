# A shock is no singularity to the finite volumes, but a value that blows up is.
domain x in [0, 1] periodic
field u
pde u_t + (0.01*u)_x = u^2
initial u = 1 + 0.5*sin(2*pi*x)
set method = osher

# Source: closed form.
#: run -s cells=60
#: expect status == "singular" and near(singularity.time, 2/3, singularity.time_error) and singularity.time_error < 0.02
