package diag

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/mcmc/mcmc/internal/stats"
)

// RHat returns the rank-normalised split R-hat, which tends to 1 as the chains come
// to agree. It is the larger of two: one of the draws, which notices chains that
// differ in location, and one of their distances from the median, which notices
// chains that differ in scale. If those distances are all equal, as for a fair 0/1
// quantity, it is the first alone. It needs four draws a chain, and is +Inf if each
// chain is stuck at a value of its own.
func RHat(chains [][]float64) float64 {
	if !usable(chains) {
		return undefined
	}
	median := stats.Quantile(stats.Sorted(chains...), 0.5)
	folded := apply(chains, func(v float64) float64 { return math.Abs(v - median) })
	location, scale := rHat(normalScores(split(chains))), rHat(normalScores(split(folded)))
	if scale > location {
		return scale
	}
	return location
}

func rHat(chains [][]float64) float64 {
	if len(chains[0]) < 2 || stats.Constant(chains...) {
		return undefined
	}
	within, total := variances(chains)
	return math.Sqrt(total / within)
}

// normalScores replaces each draw by Φ⁻¹((r − 3/8)/(S + 1/4)), where r is its rank
// among all S draws. Tied draws share their mean rank.
func normalScores(chains [][]float64) [][]float64 {
	type draw struct {
		value float64
		at    int
	}
	scores := slices.Concat(chains...)
	order := make([]draw, len(scores))
	for i, v := range scores {
		order[i] = draw{v, i}
	}
	slices.SortFunc(order, func(a, b draw) int { return cmp.Compare(a.value, b.value) })
	for first, end := 0, 0; first < len(order); first = end {
		for end < len(order) && order[end].value == order[first].value {
			end++
		}
		rank := float64(first+1+end) / 2
		score := mathext.NormalQuantile((rank - 3.0/8) / (float64(len(order)) + 1.0/4))
		for _, d := range order[first:end] {
			scores[d.at] = score
		}
	}
	out := make([][]float64, len(chains))
	for i, c := range chains {
		out[i], scores = scores[:len(c)], scores[len(c):]
	}
	return out
}
