Domain x in [0, 1]
feild u
equation u_t = u_xx
left u = 0
right u = 0
intial u = x*(1 - x)

#> 1:1: error: 'Domain' is not a statement; did you mean 'domain'?
#> 2:1: error: 'feild' is not a statement; did you mean 'field'?
#> 3:1: error: 'equation' is not a statement; did you mean 'pde'?
#> 6:1: error: 'intial' is not a statement; did you mean 'initial'?
