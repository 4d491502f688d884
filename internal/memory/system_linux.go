package memory

import (
	"fmt"
	"os"
	"sync"

	"golang.org/x/sys/unix"
)

var containerLimit = sync.OnceValue(func() float64 { return controlGroupLimit(os.DirFS("/")) })

func systemLimits(used, idle float64) []limit {
	limits := []limit{newLimit("that the container or job may use", containerLimit(), used)}
	var machine unix.Sysinfo_t
	if unix.Sysinfo(&machine) == nil {
		size := (float64(machine.Totalram) + float64(machine.Totalswap)) * float64(machine.Unit)
		limits = append(limits, newLimit("that the machine has", size, used))
	}
	for _, r := range []struct {
		name            string
		resource, field int
	}{{"that ulimit -v allows", unix.RLIMIT_AS, 0}, {"that ulimit -d allows", unix.RLIMIT_DATA, 5}} {
		var allowed unix.Rlimit
		if unix.Getrlimit(r.resource, &allowed) != nil || allowed.Cur == unix.RLIM_INFINITY {
			continue
		}
		// These limits count address space, which Go never returns. One allocation
		// comes either from new address space or from the idle part of the heap.
		l := newLimit(r.name, float64(allowed.Cur), max(used, mappedBytes(r.field)))
		l.free = max(l.free, idle)
		limits = append(limits, l)
	}
	return limits
}

// mappedBytes returns a field of /proc/self/statm, or 0 if that cannot be read.
func mappedBytes(field int) float64 {
	var pages [6]float64
	text, _ := os.ReadFile("/proc/self/statm")
	_, _ = fmt.Sscan(string(text), &pages[0], &pages[1], &pages[2], &pages[3], &pages[4], &pages[5])
	return pages[field] * float64(os.Getpagesize())
}
