"""A study: all that a user has brought and chosen, and the plan that was made of it."""
