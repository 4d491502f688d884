package memory

import (
	"runtime/debug"
	"runtime/metrics"
)

// LimitGarbage collects if much has been allocated since the last collection. Go waits until the
// heap has doubled, which beside a large matrix would double the program's memory. Matrices hold no
// pointers, so collecting is cheap; where the heap has many, it is left to Go.
func LimitGarbage() {
	const minGarbage, maxGarbageShare, maxPointerShare = 8 << 20, 0.04, 0.25
	samples := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(samples)
	used, live, withPointers := float64(samples[0].Value.Uint64()), float64(samples[1].Value.Uint64()), float64(samples[2].Value.Uint64())
	if used-live > max(minGarbage, maxGarbageShare*live) && live > 8*minGarbage && withPointers < maxPointerShare*live {
		debug.FreeOSMemory() // The next work space has other sizes, and might not fit in the freed one.
	}
}
