//go:build long

package potts_test

import (
	"testing"
)

func TestLongIsing(t *testing.T) { matchesKaufman(t, map[int]int{32: 8000}) }
