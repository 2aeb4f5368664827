"""Once a sampler has failed, take it apart with rigged random numbers to see why."""
