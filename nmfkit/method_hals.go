package nmfkit

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
)

// HALS is block coordinate descent with extrapolation, and the default. It takes
// every loss, weight and penalty. Its objective never rises.
//
// Under the Frobenius loss it is hierarchical alternating least squares, accelerated
// as in Ang and Gillis, "Accelerating Nonnegative Matrix Factorization Algorithms
// using Extrapolation". Under another, it extrapolates multiplicative steps.
//
// On large data that is mostly zeros, it first fits the data's truncated SVD, which is much quicker
// and comes close. Init and Start leave that out.
//
// If a Frobenius fit with no penalty, Start or Fix converges with over half of ‖X‖²
// left, it tries other components in place of its weakest, and goes on if they are better.
type HALS struct{}

// Algorithm makes this a [Method]. Programs cannot call it.
func (HALS) Algorithm(fit.Seal) fit.Algorithm { return hals.Algorithm{} }
