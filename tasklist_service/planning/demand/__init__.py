"""From duties and work rules to the days-off problems that they pose, and the crews that they call for."""
