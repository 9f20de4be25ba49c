"""What is kept between commands: plans and publications."""
