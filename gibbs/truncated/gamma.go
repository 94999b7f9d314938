package truncated

import (
	"math"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/internal/concave"
)

// Draws are kept at least this far from 0, as those of chain.Rand are, so that their logs are
// finite.
const smallest = 0x1p-1022

// isShape reports whether x is within the range that keeps the arithmetic here finite and accurate.
func isShape(x float64) bool { return x >= 1e-100 && x <= 1e20 }

// logOver returns log(a/b), accurately when they are close and when the ratio would overflow.
func logOver(a, b float64) float64 {
	if a > b/2 && a < 2*b {
		return math.Log1p((a - b) / b)
	}
	return math.Log(a) - math.Log(b)
}

// Gamma returns a draw from the density ∝ x^(shape−1)·exp(−rate·x) between lo and hi. The shape
// may be from 1e-100 to 1e20.
func Gamma(r *chain.Rand, shape, rate, lo, hi float64) (float64, error) {
	mean := shape / rate
	if !isShape(shape) || !positive(rate) || !positive(mean) || !isInterval(lo, hi) || hi <= 0 {
		return 0, errs.Argument(
			"Gamma(shape = %v, rate = %v, lo = %v, hi = %v), want a shape from 1e-100 to 1e20, a positive and finite mean, and a positive number from lo to hi",
			shape,
			rate,
			lo,
			hi,
		)
	}
	// The log of a gamma variable has a log-concave density for every shape, with its mode at the
	// log of the mean.
	lo = max(lo, 0)
	mode := min(max(mean, lo), hi)
	if mode == mean { // a plain draw may well do
		if x, _ := r.Gamma(shape, rate); x >= lo && x <= hi {
			return x, nil
		}
	}
	pull := min(rate*mode, math.MaxFloat64)
	d := concave.Draw(r, func(d float64) float64 { return shape*d - pull*math.Expm1(min(d, 709)) },
		logOver(mode, lo), logOver(hi, mode), 1/max(math.Sqrt(pull/2), math.Abs(shape-pull)))
	return inside(max(mode*math.Exp(d), smallest), lo, hi), nil
}

// Beta returns a draw from the density ∝ x^(a−1)·(1−x)^(b−1) between lo and hi. Both a and b
// may be from 1e-100 to 1e20.
func Beta(r *chain.Rand, a, b, lo, hi float64) (float64, error) {
	if !isShape(a) || !isShape(b) || !isInterval(lo, hi) || hi <= 0 || lo >= 1 {
		return 0, errs.Argument(
			"Beta(a = %v, b = %v, lo = %v, hi = %v), want a and b from 1e-100 to 1e20, and a number between 0 and 1 from lo to hi",
			a,
			b,
			lo,
			hi,
		)
	}
	// The log odds has a log-concave density for all a and b, with its mode at that of the mean.
	// The mode is held as p and q = 1−p, so that both keep their digits.
	lo, hi = max(lo, 0), min(hi, 1)
	p, q := a/(a+b), b/(a+b)
	switch {
	case p < lo || q > 1-lo:
		p, q = lo, 1-lo
	case p > hi || q < 1-hi:
		p, q = hi, 1-hi
	default:
		if x, _ := r.Beta(a, b); x >= lo && x <= hi {
			return x, nil
		}
	}
	// The density is the same with the two ends exchanged, and is accurate from the nearer one.
	near, shape, sign := p, a, 1.0
	if q < p {
		near, shape, sign = q, b, -1
	}
	d := concave.Draw(r, func(d float64) float64 {
		if d *= sign; d > 700 {
			return shape*d - (a+b)*(d+math.Log(near+math.Exp(-d)))
		}
		return shape*d - (a+b)*math.Log1p(near*math.Expm1(d))
	}, max(logOver(p, lo)+logOver(1-lo, q), 0), max(logOver(hi, p)+logOver(q, 1-hi), 0), 1/max(math.Sqrt((a+b)*p*q/2), math.Abs(a*q-b*p)))
	return inside(min(max(p/(p+q*math.Exp(-d)), smallest), 1-0x1p-53), lo, hi), nil
}
