"""The moves, each of which keeps the posterior invariant. Each answers one difficulty:

legislator HMC: a position is far surer on some axes than on others.
legislator jumps: a rebel may fit at either end of a party.
roll-call HMC: ψ, ζ and κ lie on a ridge.
delayed acceptance: τ and λ wait for ψ, and the SvM density is infinite at the poles.
roll-call swap: (−ζ, −ψ) gives the same cut.
random walk on κ: some votes separate perfectly.
roll-call jumps: some votes can be cut at several places.
joint rotation: the chamber turns slowly.
joint linear move: so do the parties' gap, the higher axes' heights, τ and λ.
"""
