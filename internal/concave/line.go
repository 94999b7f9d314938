package concave

import (
	"math"

	"github.com/mcmc/mcmc/internal/accept"
)

// Draw returns a draw from the density ∝ exp(logRatio(d)) between −below and above, either of which
// may be infinite. logRatio must be concave, with its largest value on that interval, 0, at d = 0.
// The search for the envelope starts from a guess at the density's width, and takes a time that
// grows with the logarithm of how wrong that is.
func Draw(r Source, logRatio func(d float64) float64, below, above, guess float64) float64 {
	var sides [2]struct{ sign, room, width, decay, tail float64 }
	for i, room := range [2]float64{below, above} {
		s := &sides[i]
		s.sign, s.room = float64(2*i-1), min(room, 1e305)
		// Once the density has fallen by the width, and not far by half of it, the envelope's area
		// is within a constant factor of the density's.
		s.width = min(max(guess, math.SmallestNonzeroFloat64), s.room)
		for s.width < s.room && logRatio(s.sign*s.width) > -0.5 {
			s.width = min(2*s.width, s.room)
		}
		for logRatio(s.sign*s.width/2) < -0.75 {
			s.width /= 2
		}
		if s.width < s.room && s.width > 0 {
			fall := -logRatio(s.sign * s.width)
			s.decay, s.tail = fall/s.width, s.width*math.Exp(-fall)/fall
		}
	}
	flat := sides[0].width + sides[1].width
	for flat > 0 {
		var d, logEnvelope float64
		if u := r.Float64()*(flat+sides[0].tail+sides[1].tail) - flat; u < 0 {
			d = r.Float64()*flat - sides[0].width
		} else {
			s := &sides[0]
			if u >= s.tail {
				s = &sides[1]
			}
			if d = s.width + r.ExpFloat64()/s.decay; !(d <= s.room) {
				continue
			}
			d, logEnvelope = s.sign*d, -s.decay*d
		}
		if accept.Test(r.Float64(), logRatio(d)-logEnvelope) {
			return d
		}
	}
	return 0
}
