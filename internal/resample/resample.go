// Package resample is the one sweep behind every resampling scheme.
package resample

// Sweep sets dst[j] to the index whose stretch of the running sum of weights holds point(j).
// The points must not fall, and one weight must be positive. A point that rounding has put past
// the end goes to the last positive weight.
func Sweep(dst []int, weights []float64, point func(j int) float64) {
	last := len(weights) - 1
	for weights[last] == 0 {
		last--
	}
	i, sum := 0, weights[0]
	for j := range dst {
		for u := max(point(j), 0); sum <= u && i < last; {
			i++
			sum += weights[i]
		}
		dst[j] = i
	}
}
