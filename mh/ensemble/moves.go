package ensemble

import (
	"math"

	"github.com/mcmc/mcmc/internal/stats"
)

// Moves has a weight for each kind of move.
type Moves struct {
	// Stretch moves a walker along the line from another, to between half and twice its distance
	// (Goodman and Weare 2010).
	Stretch float64

	// Differential adds a multiple of the difference between two others (ter Braak 2006). One time
	// in ten it adds all of it, which can cross between modes.
	Differential float64

	// Snooker moves along the line from another, by the shadow on it of the difference between two
	// more (ter Braak and Vrugt 2008). Unlike the others it depends on the target's correlations,
	// but not on its units.
	Snooker float64
}

// propose builds in y a move of x from the other half of the ensemble, and returns its log
// Hastings term.
func (c *Chain) propose(y, x []float64, others [][]float64) float64 {
	n, d := len(others), float64(len(x))
	kind, i := c.moves.Index(c.r.Float64()), c.r.IntN(n)
	if kind == 0 {
		root := 1 + c.r.Float64()
		return along(y, x, others[i], root*root/2)
	}
	j := 1 + c.r.IntN(n-1)
	a, b := others[i], others[(i+j)%n]
	if kind == 1 {
		size := 1.0
		if c.r.IntN(10) > 0 {
			size = 2.38 / math.Sqrt(2*d)
		}
		// Without noise in the size, the walkers could reach only a lattice.
		size *= 1 + 0.05*c.r.NormFloat64()
		for k, v := range x {
			y[k] = v + size*(a[k]-b[k])
		}
		return 0
	}
	k := 1 + c.r.IntN(n-2)
	if k >= j {
		k++
	}
	pivot, shadow, length := others[(i+k)%n], 0.0, 0.0
	for k, variance := range c.spread(others) {
		shadow, length = shadow+(a[k]-b[k])*(x[k]-pivot[k])/variance, length+(x[k]-pivot[k])*(x[k]-pivot[k])/variance
	}
	factor := 1 + (1.2+c.r.Float64())*shadow/length
	if !stats.Finite(factor) { // x is at the pivot, or the others have no spread
		factor = 1
	}
	return along(y, x, pivot, factor)
}

// along sets y to a multiple of x as seen from a pivot. The Hastings term is the ratio of the
// areas of the spheres about it.
func along(y, x, pivot []float64, factor float64) float64 {
	for k, v := range x {
		y[k] = pivot[k] + factor*(v-pivot[k])
	}
	return float64(len(x)-1) * math.Log(math.Abs(factor))
}

// spread returns a measure of the variance of each coordinate over the others.
func (c *Chain) spread(others [][]float64) []float64 {
	if math.IsNaN(c.variances[0]) {
		clear(c.variances)
		for j, x := range others[1:] {
			for k, v := range x {
				c.variances[k] += (v - others[j][k]) * (v - others[j][k])
			}
		}
	}
	return c.variances
}
