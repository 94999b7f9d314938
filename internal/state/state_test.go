package state_test

import (
	"errors"
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/mcmc/mcmc/internal/check"
	"github.com/mcmc/mcmc/internal/fault"
	"github.com/mcmc/mcmc/internal/state"
)

type everything struct {
	flag   bool
	small  int8
	big    uint64
	single float32
	z      complex128
	name   string
	rows   [][]float64
	pair   [2]int
	when   time.Time
}

func TestRoundTrip(t *testing.T) {
	want := &everything{
		true,
		-3,
		math.MaxUint64,
		0.1,
		1 - 2i,
		"né",
		[][]float64{{math.Inf(-1)}, nil, {1, 2}},
		[2]int{4, 5},
		time.Unix(6, 0).UTC(),
	}
	data := check.Must(state.Marshal("tag", &want))
	var got *everything
	check.OK(t, state.Unmarshal(data, "tag", &got))
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	for i := range data {
		check.Error(t, state.Unmarshal(data[:i], "tag", new(*everything)), fault.ErrCheckpoint)
		data[i] ^= 0x10
		check.Error(t, state.Unmarshal(data, "tag", new(*everything)), fault.ErrCheckpoint)
		data[i] ^= 0x10
	}
}

func TestOtherTypesAreRefused(t *testing.T) {
	data := check.Must(state.Marshal("", &[2]int64{1 << 40, 7}))
	for _, part := range []any{new([]float64), new(string), new([2]int8), new(int64), new([3]int64)} {
		check.Error(t, state.Unmarshal(data, "", part), fault.ErrCheckpoint, "another type")
	}
	check.Error(t, check.Err(state.Marshal("", &map[int]int{})), errors.ErrUnsupported, "MarshalBinary")
}

func TestCheckStart(t *testing.T) {
	x := &everything{rows: [][]float64{{1}, {2, math.NaN()}}}
	check.Error(t, state.CheckStart(&x), fault.ErrStart, "start.rows[1][1] = NaN")
	x.rows = nil
	check.OK(t, state.CheckStart(&x))
	x = nil
	check.Error(t, state.CheckStart(&x), fault.ErrStart, "nil")
}
