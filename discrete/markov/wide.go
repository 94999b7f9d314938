package markov

import "math"

// A wide is the number fraction·2^exp. The chance of crossing a long chain against its drift is far
// below any float64, and yet decides the answer when all the ways out are as unlikely.
type wide struct {
	fraction float64
	exp      int
}

func widen(x float64, exp int) wide {
	fraction, more := math.Frexp(x)
	return wide{fraction, exp + more}
}

func (a wide) float() float64    { return math.Ldexp(a.fraction, a.exp) }
func (a wide) times(b wide) wide { return widen(a.fraction*b.fraction, a.exp+b.exp) }
func (a wide) over(b wide) wide  { return widen(a.fraction/b.fraction, a.exp-b.exp) }

func (a wide) plus(b wide) wide {
	if a.fraction == 0 || b.fraction != 0 && b.exp > a.exp {
		a, b = b, a
	}
	return widen(a.fraction+math.Ldexp(b.fraction, b.exp-a.exp), a.exp)
}
