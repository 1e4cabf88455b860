# Rest at a point where the equation's terms cancel to rounding.
scalar angle, speed
ode angle_t = speed
ode speed_t = sin(angle) - speed/2
initial angle = 1
initial speed = 0

# Source: closed form.
#: run
#: expect status == "steady" and near(scalars.angle, pi, 1e-6)
