"""From duties to a plan: the calls to both services, each fed with the answer of the one before."""
