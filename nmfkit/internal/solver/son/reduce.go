package son

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/simplex"
)

// A span is the set of points that some components can stand in for.
type span int

const (
	hull           span = iota // Their convex hull.
	hullWithOrigin             // That of them and the origin.
	cone                       // Their non-negative combinations.
)

// A reduction turns r components into fewer, by merging those that have fused and
// pruning those that the others can stand in for. It allocates only when it is made.
type reduction struct {
	h kernel.Mat
	// shares says how much of the old component l's W goes to component j, in (j, l).
	shares kernel.Mat
	live   []bool
	rank   int
	// usesOrigin says that the origin has taken some of W, whose rows now sum to less than 1.
	usesOrigin bool

	span span
	// gram is that of h, and corners that of the span's corners: h times scales,
	// and then the origin.
	gram, corners kernel.Mat
	scales        []float64
	// lowerBounds bounds each component's distance from the span of the others. Pruning
	// only shrinks that span, so an old distance is such a bound.
	lowerBounds     []float64
	target, weights []float64
	group           []int
	solver          *simplex.Solver
}

func newReduction(r, features int) *reduction {
	return &reduction{
		h: kernel.NewMat(r, features), shares: kernel.NewMat(r, r), live: make([]bool, r),
		gram: kernel.NewMat(r, r), corners: kernel.NewMat(r+1, r+1), scales: make([]float64, r), lowerBounds: make([]float64, r),
		target: make([]float64, r+1), weights: make([]float64, r+1), group: make([]int, r), solver: simplex.NewSolver(r + 1),
	}
}

func reductionOf(h kernel.Mat) *reduction {
	r := newReduction(h.Rows, h.Cols)
	r.load(h)
	return r
}

// load starts again from h, clipped at zero.
func (r *reduction) load(h kernel.Mat) {
	r.shares.Fill(0)
	r.rank, r.usesOrigin = h.Rows, false
	for j := range h.Rows {
		r.live[j] = true
		r.shares.Set(j, j, 1)
		for i, v := range h.Row(j) {
			r.h.Set(j, i, max(v, 0))
		}
	}
}

// merge replaces each chain of components that lie within maxDistance of one another with
// its mean, weighted by counts if there are any. It comes straight after load.
func (r *reduction) merge(maxDistance float64, counts []float64) {
	for j := range r.group {
		r.group[j] = j
		for l := range j {
			if r.group[l] != r.group[j] && distance(r.h, j, l) <= maxDistance {
				keep, drop := min(r.group[l], r.group[j]), max(r.group[l], r.group[j])
				for i, g := range r.group[:j+1] {
					if g == drop {
						r.group[i] = keep
					}
				}
			}
		}
	}
	for j, first := range r.group {
		r.weights[j] = fit.WeightAt(counts, j)
		if first != j {
			r.weights[first] += r.weights[j]
			part := r.weights[j] / r.weights[first]
			floats.Scale(1-part, r.h.Row(first))
			floats.AddScaled(r.h.Row(first), part, r.h.Row(j))
			r.shares.Set(first, j, 1)
			r.remove(j)
		}
	}
}

func (r *reduction) remove(j int) {
	clear(r.shares.Row(j))
	r.live[j] = false
	r.rank--
}

// prune removes the component nearest to the span of the others, for as long as it
// is within maxDistance and more than keep are left. The others take over its W.
func (r *reduction) prune(s span, maxDistance float64, keep int) {
	r.prepare(s)
	for r.rank > keep {
		j, ok := r.nearest(maxDistance)
		if !ok {
			return
		}
		for l, scale := range r.scales {
			if r.weights[l] > 0 {
				floats.AddScaled(r.shares.Row(l), r.weights[l]*scale, r.shares.Row(j))
			}
		}
		r.usesOrigin = r.usesOrigin || r.weights[len(r.live)] > 0
		r.remove(j)
	}
}

// prepare sets the corners of the span. Within the length of the longest component,
// the cone of k non-negative rows is the hull, with the origin, of rows √k times that long.
func (r *reduction) prepare(s span) {
	r.span = s
	clear(r.lowerBounds)
	kernel.Gram(r.gram, r.h, r.h, false)
	longest := 0.0
	for j := range r.scales {
		longest = max(longest, r.gram.At(j, j))
	}
	for j := range r.scales {
		r.scales[j] = 1
		if s == cone && r.gram.At(j, j) > 0 {
			r.scales[j] = math.Sqrt(float64(r.rank) * longest / r.gram.At(j, j))
		}
	}
	for j, a := range r.scales {
		for l, b := range r.scales {
			r.corners.Set(j, l, a*b*r.gram.At(j, l))
		}
	}
}

// nearest finds the component to prune, and leaves its weights on the corners.
func (r *reduction) nearest(maxDistance float64) (j int, ok bool) {
	for justMeasured := -1; ; justMeasured = j {
		j = -1
		for l, live := range r.live {
			if live && (j < 0 || r.lowerBounds[l] < r.lowerBounds[j]) {
				j = l
			}
		}
		if j == justMeasured || !(r.lowerBounds[j] <= maxDistance) {
			return j, r.lowerBounds[j] <= maxDistance
		}
		r.lowerBounds[j] = max(r.lowerBounds[j], r.distanceFromSpan(j))
	}
}

// distanceFromSpan returns the distance of component j from the span of the others.
func (r *reduction) distanceFromSpan(j int) float64 {
	origin := len(r.live)
	for l, live := range r.live {
		r.target[l] = math.Inf(-1)
		if live && l != j {
			r.target[l] = r.scales[l] * r.gram.At(j, l)
		}
	}
	r.target[origin] = 0
	if r.span == hull {
		r.target[origin] = math.Inf(-1)
	}
	const maxExchanges = 200
	r.solver.SolveWithin(r.weights, r.corners, r.target, maxExchanges)
	squared := r.gram.At(j, j)
	for l, w := range r.weights {
		if w > 0 {
			squared += w * (floats.Dot(r.corners.Row(l), r.weights) - 2*r.target[l])
		}
	}
	// Rounding must not decide between components that all lie inside the span.
	if squared < 1e-10*r.gram.At(j, j) {
		return 0
	}
	return math.Sqrt(squared)
}

// apply returns the components that are left, with their part of w.
func (r *reduction) apply(w kernel.Mat) fit.Factors {
	var kept []int
	for j, live := range r.live {
		if live {
			kept = append(kept, j)
		}
	}
	f := fit.Factors{W: kernel.NewMat(len(kept), w.Cols), H: r.h.Pick(kept)}
	kernel.Mul(f.W, r.shares.Pick(kept), w)
	return f
}
