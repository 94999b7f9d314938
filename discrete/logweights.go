// Package discrete makes exact draws from distributions on finite sets.
package discrete

import (
	"math"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/internal/accept"
	"github.com/mcmc/mcmc/internal/fault"
)

const errs = fault.In("discrete")

// DrawLog returns the index i with probability proportional to exp(logWeights[i]).
// It suits weights that are used once, such as a Gibbs conditional. They may be of
// any size, and −Inf is a weight of 0; NaN, +Inf and a lack of any positive weight
// are errors. It neither changes logWeights nor allocates.
//
// It offers uniform indices until one is accepted, with probability its weight over
// the largest. That is exact, takes at most len(logWeights) tries on average, and
// seldom calls exp.
func DrawLog(logWeights []float64, r *chain.Rand) (int, error) {
	largest := math.Inf(-1)
	for i, w := range logWeights {
		if !(w <= largest) {
			if !(w <= math.MaxFloat64) {
				return 0, errs.Argument("logWeights[%d] = %v, want finite or -Inf", i, w)
			}
			largest = w
		}
	}
	if math.IsInf(largest, -1) {
		return 0, errs.Argument("none of the %d logWeights is above -Inf", len(logWeights))
	}
	for {
		if i := r.IntN(len(logWeights)); accept.Test(r.Float64(), logWeights[i]-largest) {
			return i, nil
		}
	}
}
