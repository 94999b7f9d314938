// Package tsp solves travelling-salesman problems by annealing: closed tours and open paths,
// costs and rewards, symmetric or not.
//
// Get a [Problem] from [FromPoints], [FromMatrix] or a TSPLIB file by [Read], and call [Solve].
// To choose the annealer's settings yourself, give [Problem.Cost], [Problem.Move] and
// [Problem.Start] to anneal.NewInPlace.
package tsp

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/mcmc/mcmc/internal/fault"
)

const errs = fault.In("tsp")

// The most cities of a problem, and of one that is given as a matrix.
const (
	maxCities = 1 << 21
	maxMatrix = 8192
)

// maxSize keeps the length of any tour finite.
const maxSize = 1e150

// A Problem is a set of cities, numbered from 0, with a length for the leg from each to each.
// It never changes, so goroutines may share one.
type Problem struct {
	name   string
	cities int
	metric metric
	points [][3]float64 // or
	table  []float64    // by rows

	asymmetric bool
	rewards    bool

	// An open path is a tour through one more city, at no distance from any, that is tied to the
	// first.
	open  bool
	first int32

	near func() []int32 // the candidates of each city, end to end
}

// FromPoints returns the problem of the shortest tour through points in the plane, up to 2²¹ of
// them. It keeps no table of their distances.
func FromPoints(points [][2]float64) (*Problem, error) {
	p := &Problem{cities: len(points), metric: exact, points: make([][3]float64, len(points))}
	for i, xy := range points {
		p.points[i] = [3]float64{xy[0], xy[1]}
	}
	return p.finish()
}

// FromMatrix returns the problem of the shortest tour whose leg from i to j has the length
// m.At(i, j), for up to 8,192 cities. Lengths may be negative, and the diagonal is ignored.
func FromMatrix(m mat.Matrix) (*Problem, error) {
	if m == nil {
		return nil, errs.Argument("m is nil")
	}
	n, columns := m.Dims()
	if n != columns || n > maxMatrix {
		return nil, errs.Argument("m is %d×%d, want square and at most %d", n, columns, maxMatrix)
	}
	p := &Problem{cities: n, table: make([]float64, n*n)}
	for k := range p.table {
		p.table[k] = m.At(k/n, k%n)
	}
	return p.finish()
}

// finish checks a new problem.
func (p *Problem) finish() (*Problem, error) {
	n := p.cities
	if n < 1 || n > maxCities {
		return nil, errs.Argument("there are %d cities, want from 1 to %d", n, maxCities)
	}
	for i, point := range p.points {
		if !(math.Abs(point[0])+math.Abs(point[1])+math.Abs(point[2]) < maxSize) {
			return nil, errs.Argument("city %d is at %v, want finite coordinates under %g", i, point[:2], maxSize)
		}
	}
	if p.metric == geographical && n <= 2000 { // each distance takes four cosines
		table := make([]float64, n*n)
		for k := range table {
			table[k] = p.metric.between(&p.points[k/n], &p.points[k%n])
		}
		p.table = table
	}
	for k, length := range p.table {
		if i, j := k/n, k%n; i == j {
			p.table[k] = 0
		} else if p.asymmetric = p.asymmetric || length != p.table[j*n+i]; !(math.Abs(length) < maxSize) {
			return nil, errs.Argument(
				"the leg from %d to %d has the length %v, want finite and under %g; rule one out with a length that is merely large",
				i,
				j,
				length,
				maxSize,
			)
		}
	}
	return p.variant(func(*Problem) {}), nil
}

func (p *Problem) variant(change func(*Problem)) *Problem {
	q := *p
	change(&q)
	q.near = sync.OnceValue(q.candidates)
	return &q
}

// Rewards returns the same problem with the legs as rewards, whose total is to be as large as
// it can.
func (p *Problem) Rewards() *Problem { return p.variant(func(q *Problem) { q.rewards = true }) }

// PathFrom returns the same problem for an open path, which starts at the given city and ends
// anywhere.
func (p *Problem) PathFrom(city int) (*Problem, error) {
	if city < 0 || city >= p.cities {
		return nil, errs.Argument("city = %d, want from 0 to %d", city, p.cities-1)
	}
	return p.variant(func(q *Problem) { q.open, q.first = true, int32(city) }), nil
}

// Name returns the name that the problem had in its file, if any.
func (p *Problem) Name() string { return p.name }

// Len returns the number of cities.
func (p *Problem) Len() int { return p.cities }

// Points returns the first two coordinates of each city, or nil if there are none.
func (p *Problem) Points() (points [][2]float64) {
	for _, point := range p.points {
		points = append(points, [2]float64(point[:2]))
	}
	return points
}

// stops returns the cities of a tour, with the extra one of an open path.
func (p *Problem) stops() int {
	if p.open {
		return p.cities + 1
	}
	return p.cities
}

func (p *Problem) leg(i, j int32) float64 {
	switch {
	case int(max(i, j)) == p.cities:
		return 0
	case p.table != nil:
		return p.table[int(i)*p.cities+int(j)]
	case p.metric == euclidean: // the commonest, without a call
		return nearest(math.Sqrt(squared(&p.points[i], &p.points[j])))
	}
	return p.metric.between(&p.points[i], &p.points[j])
}

// Length returns the total of the legs along an order of all the cities, with the one back to
// its start unless the problem is for a path.
func (p *Problem) Length(order []int) (float64, error) {
	t, err := p.Tour(order)
	if err != nil {
		return 0, err
	}
	return p.total(t), nil
}

func (p *Problem) total(t *Tour) (sum float64) {
	for _, i := range t.order[:len(t.order)*min(len(t.order)-1, 1)] {
		sum += p.leg(i, t.next(i, true))
	}
	return sum
}

// Cost returns what an annealer is to minimise: the length of a tour, or minus its reward.
func (p *Problem) Cost(t *Tour) float64 { return p.sign() * p.total(t) }

func (p *Problem) sign() float64 {
	if p.rewards {
		return -1
	}
	return 1
}

// Tour returns the tour that visits all the cities in the given order. That of a path must
// begin with its first city.
func (p *Problem) Tour(order []int) (*Tour, error) {
	if len(order) != p.cities || p.open && order[0] != int(p.first) {
		return nil, errs.Argument("order has %d cities, want all %d, and for a path its first city first", len(order), p.cities)
	}
	t := &Tour{order: make([]int32, p.stops()), place: slices.Repeat([]int32{-1}, p.stops())}
	for k, city := range append(order[:p.cities:p.cities], p.cities)[:p.stops()] {
		if city < 0 || k < p.cities && city >= p.cities || t.place[city] >= 0 {
			return nil, errs.Argument("order[%d] = %d, want each city from 0 to %d once", k, city, p.cities-1)
		}
		t.order[k], t.place[city] = int32(city), int32(k)
	}
	return t, nil
}

// Order returns the cities of a tour in order, from city 0 or from the first of a path.
func (p *Problem) Order(t *Tour) []int {
	order, forwards := make([]int, p.cities), !p.open || int(t.next(p.first, false)) == p.cities
	for k, city := 0, p.first; k < len(order); k, city = k+1, t.next(city, forwards) {
		order[k] = int(city)
	}
	return order
}
