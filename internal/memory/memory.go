// Package memory tells how much more memory the process can take. Go ends a
// process whose allocation fails, so a large one has to be checked beforehand.
//
// The limits are the machine's memory and, on Linux, those of the process's control
// group (a container or a batch job) and of ulimit -v and -d. GOMEMLIMIT is not
// among them: it only paces the garbage collector, and a process may exceed it.
package memory

import (
	"fmt"
	"math"
	"runtime"
	"runtime/metrics"
	"sync/atomic"

	"github.com/nmfkit/nmfkit/internal/errkind"
)

const (
	// minCheckedBytes is the size below which a request is granted without asking the system.
	minCheckedBytes = 1 << 20
	// usableShare of a limit may be filled. The rest is left to the runtime and to small allocations.
	usableShare = 0.95
)

// A limit is one bound on the memory of the process. Sizes are in bytes.
type limit struct {
	// name completes the phrase "of the 4 GB …".
	name       string
	size, free float64
}

// newLimit describes a limit of which the process has used the given part.
func newLimit(name string, size, used float64) limit {
	return limit{name, size, max(0, usableShare*size-used)}
}

// Error says that a request does not fit in memory, and names the limit.
type Error struct {
	need  float64
	limit limit
}

// Is gives the error its kind.
func (e *Error) Is(target error) bool { return target == errkind.ErrMemory }

// Error starts with "it needs", and leaves the remedy to the caller.
func (e *Error) Error() string {
	return fmt.Sprintf("it needs about %.3g GB of memory, and %.3g GB are free of the %.3g GB %s",
		e.need/1e9, e.limit.free/1e9, e.limit.size/1e9, e.limit.name)
}

// Check returns an [*Error] if the process cannot take that many more bytes. It collects
// garbage before it refuses. The size is a float so that a product of sizes cannot overflow.
func Check(bytes float64) error {
	if bytes < minCheckedBytes {
		return nil
	}
	tightest := tightestLimit()
	if bytes > tightest.free && bytes < tightest.size {
		runtime.GC()
		tightest = tightestLimit()
	}
	if bytes <= tightest.free {
		return nil
	}
	return &Error{bytes, tightest}
}

// Available returns the bytes that the process can still take. Garbage that has not
// been collected counts as taken. It is +Inf on a system that reports no limit.
func Available() float64 { return tightestLimit().free }

// simulatedLimit is in bytes, or 0 for none.
var simulatedLimit atomic.Int64

// Simulate lets a test act as if only about that many more bytes could be taken,
// until it calls restore. The limit holds for the whole process.
func Simulate(bytes int64) (restore func()) {
	runtime.GC()
	used, _ := runtimeUse()
	previous := simulatedLimit.Swap(int64((used + float64(bytes)) / usableShare))
	return func() { simulatedLimit.Store(previous) }
}

func tightestLimit() limit {
	used, idle := runtimeUse()
	limits := systemLimits(used, idle)
	if size := simulatedLimit.Load(); size > 0 {
		limits = append(limits, newLimit("that the test allows", float64(size), used))
	}
	tightest := limit{size: math.Inf(1), free: math.Inf(1)}
	for _, l := range limits {
		if l.free < tightest.free {
			tightest = l
		}
	}
	return tightest
}

// runtimeUse splits the memory that Go has mapped into what is in use and what it can use again.
func runtimeUse() (used, idle float64) {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	idle = float64(samples[1].Value.Uint64() + samples[2].Value.Uint64())
	return float64(samples[0].Value.Uint64()) - idle, idle
}
