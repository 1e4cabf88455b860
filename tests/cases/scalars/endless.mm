# Without an end time, a run that never settles meets the limit on steps.
scalar y, v
ode y_t = v
ode v_t = -y
initial y = 1
initial v = 0

# Source: closed form.
#: run -s max_steps=2000
#: expect exit == 3 and status == "failed" and "max_steps" in message and near(scalars.y, cos(t), 1e-5)
