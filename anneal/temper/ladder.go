package temper

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// progress is what a step changes, apart from the replicas and the generator.
type progress struct {
	betas []float64
	steps int64

	// Since the last change of the ladder, or the end of burn-in.
	counted int64
	pairs   []float64 // the sum of each pair's chances of a swap
	heading []int8    // of the state on each rung
	trips   int64
	stones  stones

	burnIn, tuned int // steps in all and so far
}

// Where a state is heading.
const (
	unknown int8 = iota
	toCold
	toHot
)

// newProgress starts with rungs in a geometric series, since β matters by its order of magnitude.
func newProgress(n int, minBeta float64) progress {
	p := progress{betas: make([]float64, n), pairs: make([]float64, n-1), heading: make([]int8, n), stones: newStones(n - 1)}
	for i := range p.betas {
		p.betas[i] = math.Pow(cmp.Or(minBeta, 1e-4), float64(n-1-i)/float64(n-1))
	}
	p.betas[0] = minBeta
	return p
}

func (p *progress) stepped() {
	p.steps, p.counted = p.steps+1, p.counted+1
	p.stones.stepped()
	if last := len(p.heading) - 1; p.heading[last] == toCold {
		p.heading[last] = toHot
	}
	if p.heading[0] == toHot {
		p.trips++
	}
	p.heading[0] = toCold
}

func (p *progress) forget() {
	p.counted, p.trips = 0, 0
	clear(p.pairs)
	clear(p.heading)
	p.stones.reset()
}

// Tune moves the rungs during the first half of the next n steps, in rounds of doubling length.
// The replicas tune within each round, and then over the second half.
func (c *Chain[S]) Tune(n int) {
	if c.tuned < c.burnIn && n <= 0 {
		c.forget()
	}
	c.burnIn, c.tuned = max(n, 0), 0
	c.set.Tune(c.roundEnd())
}

// shortestRound is the fewest steps from which to judge the swaps.
const shortestRound = 16

// roundEnd returns the step of burn-in at which the present round ends.
func (p *progress) roundEnd() int {
	end := p.burnIn
	for end/2 > p.tuned && end/2 >= shortestRound {
		end /= 2
	}
	return end
}

func (c *Chain[S]) tuneStep() error {
	if c.tuned == c.burnIn {
		return nil
	}
	end := c.roundEnd()
	if c.tuned++; c.tuned < end {
		return nil
	}
	defer c.forget()
	if end == c.burnIn {
		return nil
	}
	c.respace()
	c.set.Tune(c.roundEnd() - c.tuned)
	return c.refresh()
}

// respace puts the rungs at equal steps of the running total of the rejection rates, which it
// takes to be linear in log β between two rungs, or in β from 0.
func (p *progress) respace() {
	old, rejections := slices.Clone(p.betas), make([]float64, len(p.pairs))
	for i, chances := range p.pairs {
		rejections[i] = 1.001 - chances/float64(p.counted) // never 0, so that rungs stay apart
	}
	share, pair, passed := floats.Sum(rejections)/float64(len(rejections)), 0, 0.0
	for i := 1; i < len(old)-1; i++ {
		for ; passed+rejections[pair] < float64(i)*share; pair++ {
			passed += rejections[pair]
		}
		part := (float64(i)*share - passed) / rejections[pair]
		if p.betas[i] = part * old[pair+1]; old[pair] > 0 {
			p.betas[i] = old[pair] * math.Pow(old[pair+1]/old[pair], part)
		}
	}
}
