"""All equilibria of a flow, and the spectrum at each."""
