package kernel

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/internal/csr"
)

// A path is one implementation of the kernels.
type path struct {
	name                    string
	mul, mulT               func(c, a, b Mat, add bool, ahead Mat)
	transpose               func(dst, src Mat)
	sweep                   func(f, p Mat, rule Rule, sweeps int)
	sweepEach               func(f, p, grams, gain Mat, pairs Pairs, order Order)
	extrapolate             func(f, previous []float64, beta float64)
	ratio                   func(model, x []float64, floor float64)
	ratioSums               func(model, x []float64, floor float64) (logs, cross float64)
	squaredDistance         func(a, b []float64) float64
	moments                 func(x []float64) (sum, squares, below float64)
	multiply                func(dst, a, b []float64)
	spin                    func(steps int) (flops int)
	gather, scatter, sample func(s csr.Tile, byRow, byColumn Tall)
}

var portable = path{
	name: "go", mul: mulGo, mulT: mulTGo, transpose: transposeGo, sweep: sweepGo, sweepEach: sweepEachGo,
	extrapolate: extrapolateGo, ratio: ratioGo, ratioSums: ratioSumsGo, squaredDistance: squaredDistanceGo,
	spin: func(int) int { return 0 }, moments: momentsGo, multiply: multiplyGo,
	gather: gatherGo, scatter: scatterGo, sample: sampleGo,
}

var (
	// paths lists what this processor can run, fastest first.
	paths = append(vectorPaths(), portable)

	active, errChoice = choose(os.Getenv("NMFKIT_KERNEL"))
)

func choose(name string) (path, error) {
	i := slices.Index(Names(), name)
	if i < 0 && name != "" {
		return paths[0], fmt.Errorf("NMFKIT_KERNEL is %q, but this processor runs only %s: unset it, or name one of those",
			name, strings.Join(Names(), ", "))
	}
	return paths[max(i, 0)], nil
}

// Err reports an NMFKIT_KERNEL that names no path of this processor.
func Err() error { return errChoice }

// Name returns the name of the path in use.
func Name() string { return active.name }

// Names lists the paths that this processor can run, fastest first.
func Names() []string {
	names := make([]string, len(paths))
	for i, p := range paths {
		names[i] = p.name
	}
	return names
}

// Spin runs multiply-adds at the path's peak rate, for a benchmark to measure, and
// returns how many operations it made: none, on the portable path.
func Spin(steps int) (flops int) { return active.spin(steps) }

// Force switches to one of Names until restore is called. It is for tests: no
// kernel may be running.
func Force(name string) (restore func()) {
	before := active
	active = paths[slices.Index(Names(), name)]
	return func() { active = before }
}
