"""Recording the frames that let a lab play on a web page, with no kernel."""
