package mh

import "math"

// climbing is a log Hastings ratio that a chain in equilibrium exceeds less than
// once in 20,000 steps. It shows that the chain has yet to arrive.
const climbing = 10

// A sizer steers a step size towards a target acceptance rate, by stochastic
// approximation on its logarithm. The gain falls only when the error changes sign
// (Kesten 1958), so a size that is far out is corrected at a steady exponential
// rate, and one that is about right settles.
type sizer struct {
	reversals int
	growing   bool
}

// factor returns the multiplier for the size, after a proposal with logRatio.
func (s *sizer) factor(logRatio, target float64) float64 {
	excess := math.Exp(min(logRatio, 0)) - target
	if grow := excess > 0; grow != s.growing {
		s.reversals, s.growing = s.reversals+1, grow
	}
	if logRatio > climbing { // on a slope the sign changes at any size
		s.reversals /= 2
	}
	return math.Exp(excess * 4 / float64(2+s.reversals))
}

// A gauge measures the curvature of a log density along a line. Two successive
// proposals give three points on it, and so a parabola.
type gauge struct {
	// The first proposal of the pair, if one is waiting for its second.
	waiting, accepted bool
	step, rise        float64

	pairs        int     // whose parabola opened downwards
	logCurvature float64 // summed over them
}

// observe takes a proposal's step and its rise in log density, and reports whether
// it completes a pair.
func (g *gauge) observe(step, rise float64, accepted bool) bool {
	if g.waiting = !g.waiting; g.waiting {
		g.step, g.rise, g.accepted = step, rise, accepted
		return false
	}
	if g.accepted {
		step, rise = step+g.step, rise+g.rise
	}
	if curvature := 2 * (rise/step - g.rise/g.step) / (g.step - step); curvature > 0 && curvature <= math.MaxFloat64 {
		g.pairs++
		g.logCurvature += math.Log(curvature)
	}
	return true
}

// sd returns the standard deviation of the normal density with the geometric mean
// of the curvatures seen, and whether there were any.
func (g *gauge) sd() (float64, bool) {
	return math.Exp(-g.logCurvature / float64(2*max(g.pairs, 1))), g.pairs > 0
}
