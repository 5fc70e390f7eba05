"""What a scene shows, as plain arrays that need no drawing library."""
