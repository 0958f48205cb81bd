"""The Euclidean probit model: P(yea) = Φ(μ + α·β)."""
