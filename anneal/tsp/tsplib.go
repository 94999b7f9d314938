package tsp

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mcmc/mcmc/internal/table"
)

// ErrFormat means that a file is too large or is not a TSPLIB problem. The error's text gives
// the line.
var ErrFormat = table.ErrFormat

// maxBytes is the size of the largest file.
const maxBytes = 128 << 20

// Read reads a TSPLIB file of type TSP or ATSP (Reinelt 1995), of up to 128 MiB. Its nodes 1 to
// n become the cities 0 to n−1.
//
// It takes every edge-weight type and format but SPECIAL, for which the file has no formula,
// and refuses fixed edges. Keywords may be in any case, and the text in any common encoding.
func Read(r io.Reader) (*Problem, error) {
	text, err := table.Text(r, maxBytes)
	if err != nil {
		return nil, errs.Wrap(err)
	}
	f := file{rest: text, values: map[string]string{}}
	if err := f.read(); err != nil {
		return nil, errs.Wrap(err)
	}
	p, err := f.problem.finish()
	if err != nil {
		return nil, errs.Wrap(table.Errorf("%v", err))
	}
	return p, nil
}

type file struct {
	rest    string
	line    int
	values  map[string]string // of the keywords so far
	problem Problem
}

func (f *file) errorf(format string, args ...any) error {
	return table.Errorf("line %d: %s", f.line, fmt.Sprintf(format, args...))
}

// next returns the next line that has anything on it, or "" at the end.
func (f *file) next() (line string) {
	for line == "" && f.rest != "" {
		line, f.rest, _ = strings.Cut(f.rest, "\n")
		f.line++
		if line = strings.TrimFunc(line, isSeparator); strings.HasPrefix(line, "#") {
			line = ""
		}
	}
	return line
}

func isSeparator(r rune) bool { return unicode.IsSpace(r) || r == ';' || r == '"' }

var keyword = regexp.MustCompile(`^([A-Za-z_]+)[\s:]*(.*)$`)

func (f *file) read() error {
	p := &f.problem
	for line := f.next(); line != ""; line = f.next() {
		m := keyword.FindStringSubmatch(line)
		if m == nil {
			if _, err := strconv.ParseFloat(strings.Fields(line)[0], 64); err == nil && p.cities > 0 {
				return f.errorf("there are more numbers than DIMENSION calls for, or a section has no heading")
			}
			continue // a title
		}
		var err error
		switch key, value := strings.ToUpper(m[1]), strings.ToUpper(append(strings.Fields(m[2]), "")[0]); key {
		case "EOF":
			f.rest = ""
		case "NAME":
			p.name = m[2]
		case "TYPE":
			if value != "TSP" && value != "ATSP" {
				err = f.errorf("the TYPE is %.20q, want TSP or ATSP", value)
			}
		case "DIMENSION":
			n, _ := strconv.Atoi(value)
			if n < 1 || n > maxCities || p.cities > 0 {
				err = f.errorf("the DIMENSION is %.20q, want a single one from 1 to %d", value, maxCities)
			}
			p.cities = n
		case "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE":
			if _, known := metrics[value]; key == "EDGE_WEIGHT_TYPE" && !known && value != "EXPLICIT" {
				err = f.errorf("the EDGE_WEIGHT_TYPE %.20q has no known formula", value)
			}
			f.values[key] = value
		case "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION":
			err = f.readPoints(key == "NODE_COORD_SECTION")
		case "EDGE_WEIGHT_SECTION":
			err = f.readWeights()
		case "FIXED_EDGES_SECTION", "EDGE_DATA_SECTION":
			err = f.errorf("a %s is not supported", key)
		}
		if err != nil {
			return err
		}
	}
	switch kind := f.values["EDGE_WEIGHT_TYPE"]; {
	case kind == "":
		return f.errorf("the file ends without an EDGE_WEIGHT_TYPE")
	case kind == "EXPLICIT" && p.table == nil:
		return f.errorf("the file ends without an EDGE_WEIGHT_SECTION")
	case kind != "EXPLICIT" && (f.values["coordinates"] == "" || p.table != nil):
		return f.errorf("the type %s needs a NODE_COORD_SECTION, and no EDGE_WEIGHT_SECTION", kind)
	default:
		p.metric = metrics[kind]
	}
	return nil
}

// numbers returns those on the next line, which is part of a section that still lacks some.
func (f *file) numbers(dst []float64, lacking int, noun string) ([]float64, error) {
	line := f.next()
	if line == "" || strings.EqualFold(line, "EOF") || strings.Contains(strings.ToUpper(line), "_SECTION") {
		return nil, f.errorf("the section ends %d %s short of what DIMENSION calls for", lacking, noun)
	}
	for field := range strings.FieldsFuncSeq(line, isSeparator) {
		// A comma is a decimal mark, unless it could as well be between thousands.
		whole, part, comma := strings.Cut(field, ",")
		if comma && (len(part) != 3 || len(strings.TrimLeft(whole, "+-")) > 3) {
			field = whole + "." + part
		}
		x, err := strconv.ParseFloat(field, 64)
		if err != nil || !(math.Abs(x) < maxSize) {
			return nil, f.errorf("%.20q is not a finite number; put spaces between numbers, and no commas in them", field)
		}
		dst = append(dst, x)
	}
	return dst, nil
}

// readPoints reads a section of numbered points. Those for display give way to those that fix
// the distances.
func (f *file) readPoints(measured bool) (err error) {
	p, kind := &f.problem, f.values["EDGE_WEIGHT_TYPE"]
	if p.cities == 0 || kind == "" {
		return f.errorf("the DIMENSION and EDGE_WEIGHT_TYPE must come before the points")
	}
	width := 3
	if measured &&
		(strings.HasSuffix(kind, "_3D") || strings.HasPrefix(kind, "XRAY") || kind == "EXPLICIT" && f.values["NODE_COORD_TYPE"] == "THREED_COORDS") {
		width = 4
	}
	points, seen := make([][3]float64, p.cities), make([]bool, p.cities)
	var row []float64
	for k := range points {
		if row, err = f.numbers(row[:0], p.cities-k, "points"); err != nil {
			return err
		}
		if len(row) != width {
			return f.errorf("there are %d numbers, want a node's number and %d coordinates", len(row), width-1)
		}
		i := int(row[0]) - 1
		if float64(i+1) != row[0] || i < 0 || i >= p.cities || seen[i] {
			return f.errorf("the node is numbered %v, want each from 1 to %d once", row[0], p.cities)
		}
		seen[i] = true
		copy(points[i][:], row[1:])
	}
	if measured {
		f.values["coordinates"] = "read"
	}
	if measured || p.points == nil {
		p.points = points
	}
	return nil
}

// formats says which cells of a row, from the diagonal, each format lists. A triangle by
// columns is the other one by rows.
var formats = map[string]struct{ below, diagonal, above bool }{
	"FULL_MATRIX": {true, true, true},
	"UPPER_ROW": {
		above: true,
	},
	"LOWER_COL":      {above: true},
	"UPPER_DIAG_ROW": {diagonal: true, above: true},
	"LOWER_DIAG_COL": {diagonal: true, above: true},
	"LOWER_ROW": {
		below: true,
	},
	"UPPER_COL":      {below: true},
	"LOWER_DIAG_ROW": {below: true, diagonal: true},
	"UPPER_DIAG_COL": {below: true, diagonal: true},
}

func (f *file) readWeights() (err error) {
	p, n := &f.problem, f.problem.cities
	format, known := formats[f.values["EDGE_WEIGHT_FORMAT"]]
	if !known || n == 0 || n > maxMatrix {
		return f.errorf("a known EDGE_WEIGHT_FORMAT, and a DIMENSION of at most %d, must come before the weights", maxMatrix)
	}
	count := n * (n - 1) / 2
	if format.below && format.above {
		count *= 2
	}
	if format.diagonal {
		count += n
	}
	var weights []float64 // which grow only as fast as the file is read
	for len(weights) < count {
		if weights, err = f.numbers(weights, count-len(weights), "weights"); err != nil {
			return err
		}
	}
	if len(weights) > count {
		return f.errorf("there are more weights than the %d that DIMENSION calls for", count)
	}
	p.table = make([]float64, n*n)
	for k := range p.table {
		if i, j := k/n, k%n; [3]bool{format.below, format.diagonal, format.above}[cmp.Compare(j, i)+1] {
			if p.table[k], weights = weights[0], weights[1:]; format.below != format.above {
				p.table[j*n+i] = p.table[k]
			}
		}
	}
	return nil
}

// WriteTour writes an order of the cities 0 to n−1 as a TSPLIB file of type TOUR, whose nodes
// count from 1.
func WriteTour(w io.Writer, name string, order []int) error {
	for k, city := range slices.Sorted(slices.Values(order)) {
		if city != k {
			return errs.Argument("order lacks city %d or repeats one, want each from 0 to %d once", k, len(order)-1)
		}
	}
	b := bufio.NewWriter(w)
	fmt.Fprintf(b, "NAME : %s\nTYPE : TOUR\nDIMENSION : %d\nTOUR_SECTION\n", strings.Join(strings.Fields(name), " "), len(order))
	for _, city := range order {
		fmt.Fprintln(b, city+1)
	}
	fmt.Fprint(b, "-1\nEOF\n")
	return errs.Wrap(b.Flush())
}
