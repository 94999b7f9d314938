// Package concave draws exactly from log-concave laws, in bounded expected time, on any
// interval however far out in a tail.
//
// The envelope is flat near the mode, and beyond a point on each side follows the chord from
// the mode through that point, which concavity keeps above the law (Devroye 1986, chapter 7).
package concave

import (
	"math"

	"github.com/mcmc/mcmc/internal/accept"
)

// A Source is the part of chain.Rand that this package needs.
type Source interface {
	Float64() float64
	ExpFloat64() float64
	IntN(n int) int
}

// MaxCount is the largest parameter or bound of a law of counts. Float64 holds sums of a few
// such numbers exactly, and so does int.
const MaxCount = min(1_000_000_000_000_000, math.MaxInt/4)

// Counts is a law on the integers of the form
//
//	P(k) ∝ exp(k·LogRate) / ∏ (a + k)! / ∏ (b − k)!
//
// over up to two numbers a and two numbers b. The Poisson, binomial, hypergeometric and
// geometric laws are of that form.
type Counts struct {
	logRate      float64
	a, b         [2]float64
	rising, fall int     // how many of a and of b are in use
	mode         float64 // before any truncation
}

// Poisson returns the Poisson law of a positive mean.
func Poisson(mean float64) Counts {
	return Counts{logRate: math.Log(mean), rising: 1, mode: math.Floor(mean)}
}

// Binomial returns the binomial law, for p strictly between 0 and 1.
func Binomial(n int, p float64) Counts {
	return Counts{
		logRate: math.Log(p) - math.Log1p(-p),
		b:       [2]float64{float64(n)},
		rising:  1,
		fall:    1,
		mode:    math.Floor(float64(n+1) * p),
	}
}

// Hypergeometric returns the law of the marked items among n drawn without replacement.
func Hypergeometric(marked, others, n int) Counts {
	return Counts{
		a: [2]float64{0, float64(others - n)}, b: [2]float64{float64(marked), float64(n)}, rising: 2, fall: 2,
		mode: math.Floor(float64(n+1) * float64(marked+1) / float64(marked+others+2)),
	}
}

// Geometric returns the law ∝ (1−p)^k, for p strictly between 0 and 1.
func Geometric(p float64) Counts { return Counts{logRate: math.Log1p(-p)} }

// A peak is a law of counts seen from its mode within the bounds.
type peak struct {
	Counts           // with a and b replaced by the arguments of Γ at the mode
	slope, curvature float64
}

// logRatio returns log P(mode+d)/P(mode).
func (p *peak) logRatio(d float64) float64 {
	sum := d * p.slope
	for _, a := range p.a[:p.rising] {
		sum -= gammaExcess(a, d)
	}
	for _, b := range p.b[:p.fall] {
		sum -= gammaExcess(b, -d)
	}
	return sum
}

// Draw returns a draw from the law restricted to lo, …, hi, which must be within its support.
func (c Counts) Draw(r Source, lo, hi int) int {
	mode := int(min(max(c.mode, float64(lo)), float64(hi)))
	p := peak{Counts: c, slope: c.logRate}
	product := 1.0
	for i := range c.rising {
		p.a[i] += float64(mode) + 1
		product, p.curvature = product/p.a[i], p.curvature+1/p.a[i]
	}
	for i := range c.fall {
		p.b[i] += 1 - float64(mode)
		product, p.curvature = product*p.b[i], p.curvature+1/p.b[i]
	}
	p.slope += math.Log(product)

	// The log mass falls by about 1 over this width.
	width := max(2, math.Ceil(min(math.Sqrt(2/p.curvature), 1/math.Abs(p.slope))))
	var sides [2]struct{ sign, room, flat, decay, tail float64 }
	for i, room := range [2]int{mode - lo, hi - mode} {
		s := &sides[i]
		s.sign, s.room, s.flat = float64(2*i-1), float64(room), float64(room)
		if width < s.room {
			s.flat, s.decay = width-1, -p.logRatio(s.sign*width)/width
			s.tail = math.Exp(-s.decay*width) / -math.Expm1(-s.decay)
		}
	}
	flat := sides[0].flat + 1 + sides[1].flat
	for {
		var d, logEnvelope float64
		if u := r.Float64()*(flat+sides[0].tail+sides[1].tail) - flat; u < 0 {
			d = float64(r.IntN(int(flat))) - sides[0].flat
		} else {
			s := &sides[0]
			if u >= s.tail {
				s = &sides[1]
			}
			if d = width + math.Floor(r.ExpFloat64()/s.decay); !(d <= s.room) {
				continue
			}
			d, logEnvelope = s.sign*d, -s.decay*d
		}
		if accept.Test(r.Float64(), p.logRatio(d)-logEnvelope) {
			return mode + int(d)
		}
	}
}

// gammaExcess returns log Γ(a+d) − log Γ(a) − d·log a, for whole numbers a and a+d from 1 up,
// without the cancellation that a difference of log gammas has when a is large.
func gammaExcess(a, d float64) float64 {
	t := d / a
	short := log1pLessX(t)
	return a*short + (d-0.5)*(t+short) + stirlingError(a+d) - stirlingError(a)
}

// log1pLessX returns log(1+x) − x.
func log1pLessX(x float64) float64 {
	if math.Abs(x) > 1e-3 {
		return math.Log1p(x) - x
	}
	return x * x * (-1./2 + x*(1./3+x*(-1./4+x*(1./5-x/6))))
}

// stirlingError returns log Γ(a) less Stirling's approximation to it, for a whole number a.
func stirlingError(a float64) float64 {
	if a < float64(len(smallErrors)) {
		return smallErrors[int(a)]
	}
	s := 1 / (a * a)
	return (1./12 - s*(1./360-s*(1./1260-s/1680))) / a
}

var smallErrors = func() (errors [32]float64) {
	for i := 1; i < len(errors); i++ {
		a := float64(i)
		logGamma, _ := math.Lgamma(a)
		errors[i] = logGamma - (a-0.5)*math.Log(a) + a - math.Log(2*math.Pi)/2
	}
	return errors
}()
