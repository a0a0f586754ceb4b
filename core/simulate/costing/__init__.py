"""What a simulated plant costs and earns."""
