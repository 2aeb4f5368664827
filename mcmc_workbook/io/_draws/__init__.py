"""Each sampler's format, as columns or arrays. `diagnostics/_labelled` gives them their roles."""
