"""`make bench`: the time, memory and true error of whole processes."""
