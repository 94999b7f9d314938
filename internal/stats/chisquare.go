package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// ChiSquare returns the p-value of Pearson's test that counts are independent draws with
// the probabilities probs, which sum to 1. It is 0 if a count has probability 0.
//
// The chi-square law is poor far out in its tail when counts are small, so cells that
// expect under 50 are pooled with the next such cells until they expect that many.
func ChiSquare(counts []int, probs []float64) float64 {
	const least = 50
	type cell struct{ got, want float64 }
	var (
		total float64
		cells []cell
		pool  cell
	)
	for _, c := range counts {
		total += float64(c)
	}
	for i, count := range counts {
		switch c := (cell{float64(count), probs[i] * total}); {
		case c.want >= least:
			cells = append(cells, c)
		case c.want == 0 && count > 0:
			return 0
		default:
			if pool = (cell{pool.got + c.got, pool.want + c.want}); pool.want >= least {
				cells, pool = append(cells, pool), cell{}
			}
		}
	}
	var statistic float64
	for _, c := range cells {
		statistic += (c.got - c.want) * (c.got - c.want) / c.want
	}
	df := len(cells) - 1
	if pool.want > 0 {
		// What is left over may expect almost nothing. Its deviance stays near the law of a
		// squared normal, or under it, where Pearson's term does not.
		statistic += 2 * (pool.got*math.Log(max(pool.got, 1)/pool.want) - pool.got + pool.want)
		df++
	}
	if df < 1 {
		return 1
	}
	return distuv.ChiSquared{K: float64(df)}.Survival(statistic)
}
