package hitrun

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/mcmc/mcmc/internal/stats"
)

// Constraints are linear: one for each row of A, whose product with a point is compared with
// that element of B. The zero value is none.
type Constraints struct {
	A mat.Matrix
	B []float64
}

// A face is a linear constraint on x.
type face struct {
	normal []float64
	bound  float64
	row    int // among those given
}

// slack returns bound − normal·x, and the size of the terms in that, on which its rounding depends.
func (f face) slack(x []float64) (slack, size float64) {
	slack, size = f.bound, math.Abs(f.bound)
	for j, a := range f.normal {
		slack, size = slack-a*x[j], size+math.Abs(a*x[j])
	}
	return slack, size
}

func (c Constraints) faces(name string, d int) ([]face, error) {
	if c.A == nil && len(c.B) == 0 {
		return nil, nil
	}
	if c.A == nil {
		return nil, errs.Argument("%s.A is nil", name)
	}
	if m, columns := c.A.Dims(); m != len(c.B) || columns != d {
		return nil, errs.Argument("%s.A is %d×%d, want a row for each of the %d in B, and %d columns", name, m, columns, len(c.B), d)
	}
	faces := make([]face, len(c.B))
	for i := range faces {
		if faces[i] = (face{mat.Row(nil, i, c.A), c.B[i], i}); stats.FirstNonFinite(faces[i].normal) >= 0 || !stats.Finite(c.B[i]) {
			return nil, errs.Argument("row %d of %s is not finite", i, name)
		}
		size := stats.Unit(floats.Norm(faces[i].normal, math.Inf(1))) // a power of two, so that nothing rounds
		floats.Scale(1/size, faces[i].normal)
		faces[i].bound /= size
	}
	return faces, nil
}

// Polytope returns the points x with atMost.A·x ≤ atMost.B and equal.A·x = equal.B. Densities
// on it are with respect to volume within the equalities. Constraints may be redundant, and
// have any units.
//
// It finds a point deep inside, and axes along which the polytope is about equally wide, so
// that a thin one mixes as well as a round one. That takes time in proportion to the
// constraints times the square of the dimension. If the inequalities leave no room, even
// because they force an equality, the error matches [ErrEmpty].
func Polytope(atMost, equal Constraints) (*Region, error) {
	var d int
	if atMost.A != nil {
		_, d = atMost.A.Dims()
	}
	if d == 0 {
		return nil, errs.Errorf(ErrUnbounded, "there are no inequalities")
	}
	p := &polytope{}
	var err error
	if p.faces, err = atMost.faces("atMost", d); err != nil {
		return nil, err
	}
	if p.planes, err = equal.faces("equal", d); err != nil {
		return nil, err
	}
	origin, basis, err := solveEqualities(p.planes, p.faces, d)
	if err != nil {
		return nil, err
	}
	b, err := p.within(origin, basis)
	if err != nil {
		return nil, err
	}
	z, axes, err := b.round()
	if err != nil {
		return nil, err
	}
	for k, along := range rowsOf(basis) {
		floats.AddScaled(origin, z[k], along)
	}
	var product mat.Dense
	product.Mul(axes, basis)
	p.axes = rowsOf(&product)
	for _, axis := range p.axes {
		closing := make([]float64, len(p.faces))
		for i, f := range p.faces {
			closing[i] = floats.Dot(f.normal, axis)
		}
		p.closing = append(p.closing, closing)
	}
	return &Region{shape: p, centre: origin}, nil
}

// solveEqualities returns a point that meets them, and rows that span the directions that keep
// them. It works in units that bring the largest coefficient of each coordinate near 1.
func solveEqualities(planes, faces []face, d int) (origin []float64, basis *mat.Dense, err error) {
	origin, units := make([]float64, d), make([]float64, d)
	for j := range units {
		for _, group := range [][]face{planes, faces} {
			for _, f := range group {
				units[j] = max(units[j], math.Abs(f.normal[j]))
			}
			if units[j] > 0 {
				break
			}
		}
		units[j] = 1 / stats.Unit(units[j])
	}
	e, rhs := mat.NewDense(len(planes)+1, d, nil), make([]float64, len(planes)+1) // a row of zeros saves a case
	for i, f := range planes {
		row := floats.MulTo(e.RawRowView(i), f.normal, units)
		size := stats.Unit(floats.Norm(row, 2))
		floats.Scale(1/size, row)
		rhs[i] = f.bound / size
	}
	var (
		svd mat.SVD
		v   mat.Dense
	)
	if !svd.Factorize(e, mat.SVDThinU|mat.SVDFullV) {
		return nil, nil, errs.Argument("the equalities could not be solved")
	}
	rank := svd.Rank(1e-11)
	if rank > 0 {
		svd.SolveVecTo(mat.NewVecDense(d, origin), mat.NewVecDense(len(rhs), rhs), rank)
	}
	noise := 1e-14 * floats.Norm(origin, 2)
	for j, value := range origin {
		if math.Abs(value) < noise {
			origin[j] = 0
		}
	}
	for i := range planes {
		if slack, size := (face{normal: e.RawRowView(i), bound: rhs[i]}).slack(origin); math.Abs(slack) > rounding*size+100*noise {
			return nil, nil, errs.Errorf(ErrEmpty, "equality %d contradicts the others", i)
		}
	}
	if rank == d {
		return nil, nil, errs.Errorf(ErrEmpty, "the equalities leave a single point")
	}
	floats.Mul(origin, units)
	svd.VTo(&v)
	basis = mat.DenseCopyOf(v.Slice(0, d, rank, d).T())
	for _, row := range rowsOf(basis) {
		for j, value := range row {
			if math.Abs(value) < 1e-14 { // rounding, in a coordinate that the equalities fix
				row[j] = 0
			}
		}
		floats.Mul(row, units)
	}
	return origin, basis, nil
}

// within returns the inequalities in terms of the steps from origin along the basis. It drops
// those that the equalities settle.
func (p *polytope) within(origin []float64, basis *mat.Dense) (b body, err error) {
	kept := p.faces[:0]
	for _, f := range p.faces {
		var normal []float64
		free := false
		for _, along := range rowsOf(basis) {
			change, size := face{normal: f.normal}.slack(along)
			normal, free = append(normal, -change), free || math.Abs(change) > 1e-12*size
		}
		switch slack, size := f.slack(origin); {
		case free:
			length := floats.Norm(normal, 2)
			floats.Scale(1/length, normal)
			kept, b = append(kept, f), append(b, face{normal, slack / length, f.row})
		case slack < -rounding*size:
			return nil, errs.Errorf(ErrEmpty, "inequality %d cannot hold", f.row)
		}
	}
	if p.faces = kept; len(b) <= basis.RawMatrix().Rows {
		return nil, errs.Errorf(ErrUnbounded, "%d inequalities cannot enclose %d dimensions", len(b), basis.RawMatrix().Rows)
	}
	return b, nil
}

type polytope struct {
	faces, planes []face
	axes, closing [][]float64 // closing has each axis's product with each normal
}

func (p *polytope) sizes() (axes, faces int) { return len(p.axes), len(p.faces) }

func (p *polytope) check(x []float64, strict bool) error {
	for _, f := range p.faces {
		if slack, size := f.slack(x); slack <= 0 && (strict || slack < -rounding*(size+p.reach(f))) {
			return outside(x, "inequality %d", f.row)
		}
	}
	for _, f := range p.planes {
		if slack, size := f.slack(x); math.Abs(slack) > rounding*(size+p.reach(f)) {
			return outside(x, "equality %d", f.row)
		}
	}
	return nil
}

// reach returns the size of the terms by which moves change a constraint.
func (p *polytope) reach(f face) (sum float64) {
	for _, axis := range p.axes {
		_, size := f.slack(axis)
		sum += size
	}
	return sum
}

func (p *polytope) enter(l *line, x []float64) {
	for i, f := range p.faces {
		l.slack[i] = f.bound - floats.Dot(f.normal, x)
	}
}

func (p *polytope) chord(l *line, _ []float64, axis int) (lo, hi float64) {
	if axis >= 0 {
		copy(l.direction, p.axes[axis])
		copy(l.closing, p.closing[axis])
	} else {
		clear(l.direction)
		clear(l.closing)
		for k, share := range l.mix {
			floats.AddScaled(l.direction, share, p.axes[k])
			floats.AddScaled(l.closing, share, p.closing[k])
		}
	}
	lo, hi = math.Inf(-1), math.Inf(1)
	for i, closing := range l.closing {
		lo, hi = clip(lo, hi, l.slack[i], closing)
	}
	return lo, hi
}
