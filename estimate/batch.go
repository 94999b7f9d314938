package estimate

import (
	"math"

	"github.com/mcmc/mcmc/internal/stats"
)

// The range of the number of batches, when their size is automatic.
const (
	minBatches = 32
	maxBatches = 1024
)

// A batcher accumulates the batch-means estimate of one series in bounded memory.
//
// Left to choose the batch size, it merges neighbouring batches whenever there are
// 2∛n of them. That is fewer and longer batches than the √n often advised. They give
// a noisier error, which Student's t allows for, but much less of the downward bias
// that nothing allows for.
type batcher struct {
	// Values are held as (v − origin)/unit, so that sums of their squares neither
	// cancel nor leave the range of float64. The unit is 0 while all are equal.
	origin, unit float64
	n            int
	sum, squares float64

	size    int // of a batch
	grow    bool
	pending int     // values in the unfinished batch
	partial float64 // their sum

	means   []float64 // of the finished batches, if they may have to merge
	batches moments   // of those means
}

// moments are a running mean, and sums of the squares and cubes of deviations from it
// (Welford 1962; Pébay 2008).
type moments struct {
	n                    int
	mean, squares, cubes float64
}

func (m *moments) add(x float64) {
	m.n++
	n := float64(m.n)
	d := (x - m.mean) / n
	m.mean += d
	m.cubes += d*d*d*n*(n-1)*(n-2) - 3*d*m.squares
	m.squares += d * d * n * (n - 1)
}

// newBatcher returns a batcher with batches of the given size, or a growing one for 0.
func newBatcher(size int) batcher {
	if size > 0 {
		return batcher{size: size}
	}
	return batcher{size: 1, grow: true, means: make([]float64, 0, maxBatches)}
}

// add takes every stride-th value, from the first. It stops before any that is not
// finite, and reports whether it took them all.
func (b *batcher) add(values []float64, stride int) bool {
	for len(values) > 0 {
		count := min((len(values)-1)/stride+1, b.size-b.pending)
		run := values[:(count-1)*stride+1]
		if b.n == 0 {
			b.origin = run[0]
		}
		sum, squares := b.sums(run, stride)
		if b.unit == 0 || !(squares < 1e200) { // rare, so a second look costs little
			if bad := b.rescale(run, stride); bad >= 0 {
				b.add(run[:bad], stride)
				return false
			}
			sum, squares = b.sums(run, stride)
		}
		b.n, b.sum, b.squares = b.n+count, b.sum+sum, b.squares+squares
		b.pending, b.partial = b.pending+count, b.partial+sum
		if b.pending == b.size {
			b.finishBatch()
		}
		values = values[min(count*stride, len(values)):]
	}
	return true
}

func (b *batcher) sums(run []float64, stride int) (sum, squares float64) {
	if b.unit == 0 {
		return 0, 0
	}
	perUnit := 1 / b.unit
	origin := b.origin * perUnit
	for i := 0; i < len(run); i += stride {
		d := run[i]*perUnit - origin
		sum += d
		squares += d * d
	}
	return sum, squares
}

// rescale fits the unit to run. It returns the index of a value that is not finite,
// or else -1.
func (b *batcher) rescale(run []float64, stride int) int {
	var widest float64
	for i := 0; i < len(run); i += stride {
		if !stats.Finite(run[i]) {
			return i
		}
		widest = max(widest, min(math.Abs(run[i]-b.origin), math.MaxFloat64))
	}
	if widest == 0 {
		return -1
	}
	unit := stats.Unit(widest)
	ratio := b.unit / unit
	b.unit = unit
	b.sum, b.partial, b.batches.mean = b.sum*ratio, b.partial*ratio, b.batches.mean*ratio
	b.squares, b.batches.squares = b.squares*ratio*ratio, b.batches.squares*ratio*ratio
	b.batches.cubes *= ratio * ratio * ratio
	for i := range b.means {
		b.means[i] *= ratio
	}
	return -1
}

func (b *batcher) finishBatch() {
	mean := b.partial / float64(b.size)
	b.pending, b.partial = 0, 0
	b.batches.add(mean)
	if !b.grow {
		return
	}
	b.means = append(b.means, mean)
	// With n = k·size, k ≥ 2∛n is k²/8 ≥ size.
	if k := len(b.means); k == maxBatches || k%2 == 0 && k >= 2*minBatches && k*k/8 >= b.size {
		b.size, b.batches = 2*b.size, moments{}
		for i := range k / 2 {
			b.means[i] = (b.means[2*i] + b.means[2*i+1]) / 2
			b.batches.add(b.means[i])
		}
		b.means = b.means[:k/2]
	}
}

// estimate returns the average of all the values. Its MSE is size·s²/n, where s² is
// the variance of the finished batches' means.
func (b *batcher) estimate(level float64) Estimate {
	n, df := float64(b.n), float64(max(b.batches.n-1, 0))
	e := Estimate{
		Value: b.origin + b.sum/n*b.unit,
		SD:    math.Sqrt(max(b.squares-b.sum*b.sum/n, 0)/(n-1)) * b.unit,
		Level: level, Draws: b.n, BatchSize: b.size,
	}
	e.setError(math.Sqrt(b.batches.squares/df*float64(b.size)/n)*b.unit, df)
	if spread := math.Sqrt(b.batches.squares); spread > 0 {
		e.skew = math.Abs(b.batches.cubes) / spread / spread / spread
	}
	return e
}
