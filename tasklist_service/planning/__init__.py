"""From duties to a roster: the crew's size, its days off from the pattern service, and then its lists."""
