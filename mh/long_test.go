//go:build long

package mh_test

import (
	"fmt"
	"slices"
	"testing"
)

func TestLongAdaptsWithOtherSeeds(t *testing.T) {
	for seed := range uint64(10) {
		t.Run(fmt.Sprint("seed=", seed+2), func(t *testing.T) {
			adaptsToOtherShapes(t, seed+2)
			for _, d := range []int{2, 10, 20} {
				everyday(t, hard(d), slices.Repeat([]float64{1}, d), make([]float64, d), hard(d).SD, seed+2)
			}
		})
	}
}
