// Package parallel runs users' functions on several goroutines, and turns their panics into
// errors.
package parallel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/mcmc/mcmc/internal/fault"
)

// Guard calls f, and returns a panic in it as an error that matches fault.ErrPanic.
func Guard(f func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			cause, ok := p.(error)
			if !ok {
				cause = fmt.Errorf("%v", p)
			}
			err = fmt.Errorf("%w: %w\n\n%s", fault.ErrPanic, cause, debug.Stack())
		}
	}()
	return f()
}

// Do calls f(0), …, f(n−1) on up to workers goroutines, or one for each processor if
// workers is 0, and waits for them.
func Do(n, workers int, f func(i int)) {
	var (
		wg   sync.WaitGroup
		next atomic.Int64
	)
	for range min(cmp.Or(workers, runtime.GOMAXPROCS(0)), n) {
		wg.Go(func() {
			for i := next.Add(1); i <= int64(n); i = next.Add(1) {
				f(int(i - 1))
			}
		})
	}
	wg.Wait()
}

// Try is [Do] for calls that can fail or panic. The first that does ends the context of
// the others, and its error is returned after noun and its index. Calls not yet begun when
// the context ends are skipped, and then the error is the context's.
func Try(parent context.Context, noun string, n, workers int, f func(ctx context.Context, i int) error) error {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	var (
		once  sync.Once
		first error
	)
	Do(n, workers, func(i int) {
		err := errExited
		defer func() {
			if err != nil {
				if !errors.Is(err, parent.Err()) {
					err = fmt.Errorf("%s %d: %w", noun, i, err)
				}
				once.Do(func() { first = err })
				cancel()
			}
		}()
		err = Guard(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return f(ctx, i)
		})
	})
	return first
}

// errExited is the error of a goroutine that exits without returning, as t.Fatal makes it.
var errExited = fmt.Errorf("%w: runtime.Goexit was called", fault.ErrPanic)
