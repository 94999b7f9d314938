package resample

import (
	"slices"
	"testing"
)

func TestPointsPastTheEnd(t *testing.T) {
	dst, points := make([]int, 4), []float64{-1e-17, 0.1, 1 - 0x1p-53, 1.5}
	if Sweep(
		dst,
		[]float64{0, 0.1, 0, 0.9 - 0x1p-52, 0, 0},
		func(j int) float64 { return points[j] },
	); !slices.Equal(
		dst,
		[]int{1, 3, 3, 3},
	) {
		t.Errorf("got %v", dst)
	}
}
