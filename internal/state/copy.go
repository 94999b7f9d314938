// Package state copies, checks and encodes states of any type.
//
// It uses package unsafe to reach unexported fields, which most users' states
// have, and to copy without allocating.
package state

import (
	"fmt"
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/mcmc/mcmc/internal/fault"
)

// CacheLine is the span of memory that two cores should not share. It covers
// processors that fetch 64-byte lines in pairs.
const CacheLine = 128

// Copier returns a function that copies src into the memory of dst where it
// fits, and returns the copy. It is safe for concurrent use. The rules are those
// of chain.Copier.
func Copier[S any]() (func(dst, src S) S, error) { return copier[S](1) }

// PaddedCopier is Copier for a chain's working states: what it allocates fills
// whole cache lines, so that chains on different cores never share one.
func PaddedCopier[S any]() (func(dst, src S) S, error) { return copier[S](CacheLine) }

func copier[S any](align int) (func(dst, src S) S, error) {
	t := reflect.TypeFor[S]()
	p := planner{align: align}
	move, err := p.plan(t, "state")
	if err != nil {
		return nil, err
	}
	if flat(t) {
		return func(_, src S) S { return src }, nil
	}
	if hasClone(t) {
		return func(_, src S) S { return clone(src) }, nil
	}
	if f, ok := any(floatCopier(align)).(func(dst, src S) S); ok {
		return f, nil
	}
	// The addresses handed to move escape, so the operands live in pooled cells.
	cells := sync.Pool{New: func() any { return new([2]S) }}
	return func(dst, src S) S {
		c, _ := cells.Get().(*[2]S)
		c[0], c[1] = dst, src
		move(unsafe.Pointer(&c[0]), unsafe.Pointer(&c[1]))
		dst, *c = c[0], [2]S{}
		cells.Put(c)
		return dst
	}, nil
}

// floatCopier is the short cut for the commonest state.
func floatCopier(align int) func(dst, src []float64) []float64 {
	return func(dst, src []float64) []float64 {
		if cap(dst) < len(src) {
			dst = make([]float64, 0, capacity(len(src), 8, align))
		}
		return append(dst[:0], src...)
	}
}

// capacity returns how many elements of the given size fill the whole multiples
// of align bytes that n of them need.
func capacity(n int, size uintptr, align int) int {
	if size == 0 {
		return n
	}
	bytes := (n*int(size) + align - 1) / align * align
	return bytes / int(size)
}

// A mover deep-copies the value at src onto the value at dst.
type mover func(dst, src unsafe.Pointer)

// A planner compiles a type into a mover.
type planner struct {
	align int
	open  []reflect.Type // the types being planned, outermost first
}

func (p *planner) plan(t reflect.Type, path string) (mover, error) {
	if flat(t) {
		return func(dst, src unsafe.Pointer) { moveBytes(dst, src, t.Size()) }, nil
	}
	if hasClone(t) {
		return func(dst, src unsafe.Pointer) { at(t, dst).Set(cloneValue(at(t, src))) }, nil
	}
	if slices.Contains(p.open, t) {
		return nil, p.refuse(t, path, "contains itself")
	}
	top := len(p.open) == 0
	p.open = append(p.open, t)
	defer func() { p.open = p.open[:len(p.open)-1] }()

	switch k := t.Kind(); {
	case k == reflect.String:
		return func(dst, src unsafe.Pointer) { *(*string)(dst) = *(*string)(src) }, nil
	case k == reflect.Struct:
		return p.planStruct(t, path)
	case k == reflect.Array:
		elems, err := p.planElems(t.Elem(), path)
		return func(dst, src unsafe.Pointer) { elems(dst, src, t.Len()) }, err
	case k == reflect.Slice:
		return p.planSlice(t, path)
	case k == reflect.Pointer && top:
		return p.planPointer(t, path)
	}
	return nil, p.refuse(t, path, "may refer to shared memory")
}

func (p *planner) refuse(t reflect.Type, path, why string) error {
	owner := t
	if len(p.open) > 0 {
		owner = p.open[0]
	}
	return fmt.Errorf("%w: %s has type %v, which %s; give the state a named type T with a method Clone() T (it is now %v)",
		fault.ErrCopy, path, t, why, owner)
}

func (p *planner) planStruct(t reflect.Type, path string) (mover, error) {
	moves := make([]mover, t.NumField())
	offsets := make([]uintptr, t.NumField())
	for i := range moves {
		f := t.Field(i)
		move, err := p.plan(f.Type, path+"."+f.Name)
		if err != nil {
			return nil, err
		}
		moves[i], offsets[i] = move, f.Offset
	}
	return func(dst, src unsafe.Pointer) {
		for i, move := range moves {
			move(unsafe.Add(dst, offsets[i]), unsafe.Add(src, offsets[i]))
		}
	}, nil
}

// planElems plans the copy of n consecutive values of type t.
func (p *planner) planElems(t reflect.Type, path string) (func(dst, src unsafe.Pointer, n int), error) {
	size := t.Size()
	if flat(t) {
		return func(dst, src unsafe.Pointer, n int) { moveBytes(dst, src, uintptr(n)*size) }, nil
	}
	move, err := p.plan(t, path+"[i]")
	return func(dst, src unsafe.Pointer, n int) {
		for i := range uintptr(n) {
			move(unsafe.Add(dst, i*size), unsafe.Add(src, i*size))
		}
	}, err
}

func (p *planner) planSlice(t reflect.Type, path string) (mover, error) {
	type header struct {
		data     unsafe.Pointer
		len, cap int
	}
	elems, err := p.planElems(t.Elem(), path)
	return func(dst, src unsafe.Pointer) {
		d, s := (*header)(dst), (*header)(src)
		if d.cap < s.len {
			at(t, dst).Set(reflect.MakeSlice(t, s.len, capacity(s.len, t.Elem().Size(), p.align)))
		}
		d.len = s.len
		elems(d.data, s.data, s.len)
	}, err
}

func (p *planner) planPointer(t reflect.Type, path string) (mover, error) {
	move, err := p.plan(t.Elem(), path)
	return func(dst, src unsafe.Pointer) {
		d, s := (*unsafe.Pointer)(dst), *(*unsafe.Pointer)(src)
		if s == nil {
			*d = nil
			return
		}
		if *d == nil {
			*d = reflect.MakeSlice(reflect.SliceOf(t.Elem()), 1, capacity(1, t.Elem().Size(), p.align)).UnsafePointer()
		}
		move(*d, s)
	}, err
}

// hasClone reports whether t has a method Clone() t.
func hasClone(t reflect.Type) bool {
	m, ok := t.MethodByName("Clone")
	receivers := 1
	if t.Kind() == reflect.Interface {
		receivers = 0
	}
	return ok && m.Type.NumIn() == receivers && m.Type.NumOut() == 1 && m.Type.Out(0) == t
}

// clone is cloneValue without the cost of a call by reflection.
func clone[S any](x S) S {
	if c, ok := any(x).(interface{ Clone() S }); ok && !isNil(reflect.ValueOf(c)) {
		return c.Clone()
	}
	return x
}

func cloneValue(v reflect.Value) reflect.Value {
	if isNil(v) {
		return v
	}
	return v.MethodByName("Clone").Call(nil)[0]
}

// flat reports whether assignment copies all of a value of type t, and its bytes
// hold no pointer.
func flat(t reflect.Type) bool {
	if hasClone(t) {
		return false
	}
	switch k := t.Kind(); k {
	case reflect.Array:
		return flat(t.Elem())
	case reflect.Struct:
		for f := range t.Fields() {
			if !flat(f.Type) {
				return false
			}
		}
		return true
	default:
		return reflect.Bool <= k && k <= reflect.Complex128
	}
}

func isNil(v reflect.Value) bool {
	return (v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface) && v.IsNil()
}

// at returns the value of type t at p, settable even if it is an unexported field.
func at(t reflect.Type, p unsafe.Pointer) reflect.Value { return reflect.NewAt(t, p).Elem() }

func moveBytes(dst, src unsafe.Pointer, n uintptr) {
	copy(unsafe.Slice((*byte)(dst), n), unsafe.Slice((*byte)(src), n))
}
