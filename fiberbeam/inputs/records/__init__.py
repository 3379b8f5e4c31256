"""Reading records in time, such as ground motions."""
