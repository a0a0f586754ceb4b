"""What there is to say of a result, topic by topic."""
