// Package diag computes convergence diagnostics and Monte Carlo standard errors from
// stored draws.
//
// Most functions take the draws of one quantity as chains, a slice for each chain,
// and change none of them. They follow Vehtari, Gelman, Simpson, Carpenter and
// Bürkner (2021), "Rank-normalization, folding, and localization: an improved R-hat
// for assessing convergence of MCMC", and agree with R's posterior package. That
// paper advises trusting a run only if [RHat] is under 1.01 and both [BulkESS] and
// [TailESS] are over 400.
//
// A result is NaN where it is undefined: when the chains are empty, too short or of
// unequal lengths, when a draw is NaN or infinite, or when all draws are equal. Since
// every comparison with NaN is false, write a check so that true means good:
// RHat(chains) < 1.01.
package diag

import (
	"math"
	"slices"

	"github.com/mcmc/mcmc/internal/stats"
)

// usable reports whether chains are of one length, not empty, and finite.
func usable(chains [][]float64) bool {
	for _, c := range chains {
		if len(c) == 0 || len(c) != len(chains[0]) || stats.FirstNonFinite(c) >= 0 {
			return false
		}
	}
	return len(chains) > 0
}

// split returns the halves of each chain, less the middle draw of an odd length, so
// that a trend within a chain shows as a difference between chains.
func split(chains [][]float64) [][]float64 {
	halves := make([][]float64, 0, 2*len(chains))
	for _, c := range chains {
		n := len(c) / 2
		halves = append(halves, c[:n], c[len(c)-n:])
	}
	return halves
}

// apply returns f of each draw.
func apply(chains [][]float64, f func(float64) float64) [][]float64 {
	out := make([][]float64, len(chains))
	for i, c := range chains {
		out[i] = make([]float64, len(c))
		for j, v := range c {
			out[i][j] = f(v)
		}
	}
	return out
}

// standardise returns the draws less their mean and divided by their standard
// deviation, and that deviation. Squares of the result cannot overflow.
func standardise(chains [][]float64) (z [][]float64, sd float64) {
	mean, sd := stats.MeanSD(slices.Concat(chains...))
	return apply(chains, func(v float64) float64 { return (v - mean) / sd }), sd
}

// variances returns the mean of the chains' variances, and the estimate of the
// target's variance that adds the spread between their means.
func variances(chains [][]float64) (within, total float64) {
	means := make([]float64, len(chains))
	for i, c := range chains {
		var sd float64
		means[i], sd = stats.MeanSD(c)
		within += sd * sd / float64(len(chains))
	}
	_, between := stats.MeanSD(means)
	n := float64(len(chains[0]))
	return within, within*(n-1)/n + between*between
}

var undefined = math.NaN()
