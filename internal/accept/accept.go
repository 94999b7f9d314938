// Package accept is the acceptance test that every sampler shares.
package accept

import "math"

// The bits of a positive float, read as an integer, interpolate its base-2
// logarithm linearly between powers of two. Since log is concave the chord lies
// below it, by at most 0.0597 in natural logarithms.
const (
	perBit = math.Ln2 / (1 << 52)
	oneBit = 1023 << 52
	slack  = 0.06
)

// Test reports whether u < exp(logP), for a uniform draw u in [0, 1), and is
// false if logP is NaN. Bounds decide it without calling exp at least 94 times
// in 100.
func Test(u, logP float64) bool {
	below := float64(int64(math.Float64bits(u))-oneBit) * perBit // ≤ log u
	if below >= logP {
		return false
	}
	return below+slack < logP || exact(u, logP)
}

//go:noinline
func exact(u, logP float64) bool { return u < math.Exp(logP) }
