package markov

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A band eliminates the states of a system one by one, from the last. Taking a state out
// sends each transition into it on to where it would go next. That only adds, since the
// state's total rate out is summed afresh rather than found as 1 less its diagonal.
//
// The states are put in an order in which linked ones are near each other, and only the band
// of the matrix within that distance of the diagonal is stored, since nothing fills in beyond it.
type band struct {
	order  []int // the system's states, other than an anchor
	width  int
	stride int
	cells  []float64

	// The flows to and from the outside, which is the anchor if there is one.
	anchor      int
	exit, entry []float64

	out []float64 // of each state when it was eliminated
}

// The most cells in a band: a fixed allowance, or a multiple of the entries.
const (
	freeCells     = 2048 * 2048
	cellsPerEntry = 8
)

// newBand returns nil if the band would have too many cells.
func newBand(s *system, anchor int) *band {
	b := &band{anchor: anchor}
	b.arrange(s)
	n := len(b.order)
	place := make([]int, s.a.len())
	for k, i := range b.order {
		place[i] = k
	}
	s.a.each(func(i, j int, _ float64) {
		if i != anchor && j != anchor {
			b.width = max(b.width, place[i]-place[j], place[j]-place[i])
		}
	})
	if b.stride = min(2*b.width, n); float64(n)*float64(b.stride) > max(freeCells, cellsPerEntry*float64(len(s.a.links))) {
		return nil
	}
	b.cells = make([]float64, n*b.stride+n)
	b.exit, b.entry, b.out = make([]float64, n), make([]float64, n), make([]float64, n)
	for k, i := range b.order {
		b.exit[k] = s.exit[i]
	}
	s.a.each(func(i, j int, value float64) {
		switch anchor {
		case i:
			b.entry[place[j]] = value
		case j:
			b.exit[place[i]] += value
		default:
			b.row(place[i])[place[j]] = value
		}
	})
	return b
}

// arrange orders the states breadth first (Cuthill and McKee 1969), from the furthest out of
// those that lead outside. Eliminating towards that one keeps each state's way out likely,
// where crossing the whole chain may have a chance that underflows.
func (b *band) arrange(s *system) {
	a, back := &s.a, s.a.transpose()
	scouted, seen := make([]bool, a.len()), make([]bool, a.len())
	if b.anchor >= 0 {
		scouted[b.anchor], seen[b.anchor] = true, true
	}
	for i := range seen {
		if !seen[i] {
			part := search([]int{i}, scouted, a, &back)
			for _, j := range part {
				if s.exit[j] > 0 || a.at(j, b.anchor) > 0 {
					i = j
				}
			}
			b.order = append(b.order, search(append(part[:0], i), seen, a, &back)...)
		}
	}
}

// row returns a slice whose element j is cell i, j, for j within the band.
func (b *band) row(i int) []float64 { return b.cells[i*b.stride:] }

// first returns the first state within the band of state k.
func (b *band) first(k int) int { return max(k-b.width, 0) }

// eliminate leaves in row k, before the diagonal, the law of where state k goes next among
// the earlier states, and in column k above the diagonal the flows into it from them.
func (b *band) eliminate(ctx context.Context) error {
	for k := range slices.Backward(b.order) {
		if err := ctx.Err(); err != nil {
			return errs.Wrap(err)
		}
		lo := b.first(k)
		next := b.row(k)[lo:k]
		if b.out[k] = b.exit[k] + floats.Sum(next); !(b.out[k] >= 0x1p-1022) {
			return errs.Errorf(ErrNotConverged, "the chance of getting from one part of the chain to another is too small for a float64")
		}
		floats.Scale(1/b.out[k], next)
		for i := lo; i < k; i++ {
			if into := b.row(i)[k]; into > 0 {
				floats.AddScaled(b.row(i)[lo:k], into, next)
				b.exit[i] += into * (b.exit[k] / b.out[k])
			}
		}
		floats.AddScaled(b.entry[lo:k], b.entry[k], next)
	}
	return nil
}

// solve returns the solution of the system that is 0 at the anchor.
func (b *band) solve(rhs []float64) []float64 {
	y := make([]float64, len(b.order))
	for k, i := range slices.Backward(b.order) {
		y[k] = (y[k] + rhs[i]) / b.out[k]
		for j := b.first(k); j < k; j++ {
			y[j] += b.row(j)[k] * y[k]
		}
	}
	x := make([]float64, len(rhs))
	for k, i := range b.order {
		lo := b.first(k)
		y[k] += floats.Dot(b.row(k)[lo:k], y[lo:k])
		x[i] = y[k]
	}
	return x
}

// stationary balances the flow into each state with the flow out, given a mass of 1 at the
// anchor. Masses keep their own exponents, as their ratios may be beyond any float64.
func (b *band) stationary() []float64 {
	type mass struct {
		fraction float64
		exp      int
	}
	masses, largest := make([]mass, len(b.order)), 1
	for k := range masses {
		var sum mass
		add := func(from mass, flow float64) {
			fraction, exp := math.Frexp(flow)
			if fraction, exp = fraction*from.fraction, exp+from.exp; fraction == 0 {
				return
			}
			if sum.fraction == 0 || exp > sum.exp {
				sum = mass{math.Ldexp(sum.fraction, sum.exp-exp), exp}
			}
			sum.fraction += math.Ldexp(fraction, exp-sum.exp)
		}
		add(mass{1, 0}, b.entry[k])
		for i := b.first(k); i < k; i++ {
			add(masses[i], b.row(i)[k])
		}
		out, outExp := math.Frexp(b.out[k])
		fraction, exp := math.Frexp(sum.fraction / out)
		if masses[k] = (mass{fraction, exp + sum.exp - outExp}); fraction > 0 {
			largest = max(largest, masses[k].exp)
		}
	}
	probs := make([]float64, len(masses)+1)
	probs[b.anchor] = math.Ldexp(1, -largest)
	for k, m := range masses {
		probs[b.order[k]] = math.Ldexp(m.fraction, m.exp-largest)
	}
	floats.Scale(1/floats.SumCompensated(probs), probs)
	return probs
}
