"""What is handed in: microzones, and buildings in resonance."""
