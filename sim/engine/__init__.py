"""Tables, compiled kernels and the loop over chunks of steps."""
