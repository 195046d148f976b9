"""Numerical methods. They know no paper and draw nothing."""
