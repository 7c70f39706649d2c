"""A restriction for networks of any size: closed routes first, then a local search on routes and minutes."""
