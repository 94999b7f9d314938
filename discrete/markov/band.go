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
	exps   []int // of the cells, from the first time that one would underflow

	// The flows to and from the outside, which is the anchor if there is one.
	anchor      int
	exit, entry []wide

	out []wide // of each state when it was eliminated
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
	b.exit, b.entry, b.out = make([]wide, n), make([]wide, n), make([]wide, n)
	for k, i := range b.order {
		b.exit[k] = widen(s.exit[i], 0)
	}
	s.a.each(func(i, j int, value float64) {
		switch anchor {
		case i:
			b.entry[place[j]] = widen(value, 0)
		case j:
			b.exit[place[i]] = widen(value, 0)
		default:
			b.row(place[i])[place[j]] = value
		}
	})
	return b
}

// arrange orders the states breadth first (Cuthill and McKee 1969), from the furthest out of
// those that lead outside.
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

func (b *band) at(i, j int) wide {
	if b.exps == nil {
		return widen(b.row(i)[j], 0)
	}
	return widen(b.row(i)[j], b.exps[i*b.stride+j])
}

// eliminate leaves in row k, before the diagonal, the flows from state k to the earlier states,
// and in column k above the diagonal the flows into it from them.
func (b *band) eliminate(ctx context.Context) error {
	for k := range slices.Backward(b.order) {
		if err := ctx.Err(); err != nil {
			return errs.Wrap(err)
		}
		lo, least := b.first(k), math.Inf(1)
		b.out[k] = b.exit[k]
		for j := lo; j < k; j++ {
			if flow := b.row(k)[j]; flow > 0 {
				b.out[k], least = b.out[k].plus(b.at(k, j)), min(least, flow)
			}
		}
		for i := lo; i < k; i++ {
			b.entry[i] = b.entry[i].plus(b.entry[k].times(b.at(k, i)).over(b.out[k]))
			if b.row(i)[k] > 0 {
				share := b.at(i, k).over(b.out[k])
				b.exit[i] = b.exit[i].plus(share.times(b.exit[k]))
				b.pass(i, k, share, least)
			}
		}
	}
	return nil
}

// pass adds a share of row k, whose least positive flow is given, to row i.
func (b *band) pass(i, k int, share wide, least float64) {
	lo := b.first(k)
	if s := share.float(); b.exps == nil && min(s, s*least) > 0x1p-1000 && s < 0x1p1000 {
		floats.AddScaled(b.row(i)[lo:k], s, b.row(k)[lo:k])
		return
	}
	if b.exps == nil {
		b.exps = make([]int, len(b.cells))
	}
	for j := lo; j < k; j++ {
		if b.row(k)[j] > 0 {
			sum := b.at(i, j).plus(share.times(b.at(k, j)))
			b.row(i)[j], b.exps[i*b.stride+j] = sum.fraction, sum.exp
		}
	}
}

// solve returns the solution of the system that is 0 at the anchor.
func (b *band) solve(rhs []float64) []float64 {
	y := make([]wide, len(b.order))
	for k, i := range slices.Backward(b.order) {
		y[k] = y[k].plus(widen(rhs[i], 0))
		for j := b.first(k); j < k; j++ {
			y[j] = y[j].plus(b.at(j, k).times(y[k]).over(b.out[k]))
		}
	}
	x := make([]float64, len(rhs))
	for k, i := range b.order {
		for j := b.first(k); j < k; j++ {
			y[k] = y[k].plus(b.at(k, j).times(y[j]))
		}
		y[k] = y[k].over(b.out[k])
		x[i] = y[k].float()
	}
	return x
}

// stationary balances the flow into each state with the flow out, given a mass of 1 at the anchor.
func (b *band) stationary() []float64 {
	masses, total := make([]wide, len(b.order)), widen(1, 0)
	for k, into := range b.entry {
		for i := b.first(k); i < k; i++ {
			into = into.plus(masses[i].times(b.at(i, k)))
		}
		masses[k] = into.over(b.out[k])
		total = total.plus(masses[k])
	}
	probs := make([]float64, len(masses)+1)
	probs[b.anchor] = widen(1, 0).over(total).float()
	for k, mass := range masses {
		probs[b.order[k]] = mass.over(total).float()
	}
	floats.Scale(1/floats.SumCompensated(probs), probs)
	return probs
}
