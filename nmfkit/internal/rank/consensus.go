package rank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// Consensus is the agreement of random restarts at one rank, as in Brunet, Tamayo,
// Golub and Mesirov, "Metagenes and molecular pattern discovery using matrix factorization".
type Consensus struct {
	Rank    int
	Samples []int
	Matrix  kernel.Mat
	Tree    []Merge
	Order   []int
	// A score is NaN where it is undefined: when all samples are always together, say.
	Cophenetic, Dispersion, Silhouette float64
}

// Merge joins two branches. With n leaves, branch n+i is what merge i made.
type Merge struct {
	Left, Right int
	Height      float64
}

func consensusOf(pl *pool, l *sweep) []Consensus {
	const restarts, maxSamples = 20, 200
	places := linalg.Sample(pl.job.Random(forConsensus), len(l.table.rows), maxSamples)
	all := make([]Consensus, l.top()-1)
	pl.plan(restarts * len(all))
	pl.each(len(all), func(i int) {
		k, runs := i+2, make([]fit.Factors, restarts)
		pl.each(restarts, func(run int) { runs[run] = pl.fit(l.problem, pl.start(l.problem, fit.Random, k, run), quick).Factors })
		all[i] = agreement(runs, places)
		all[i].Samples = pick(l.table.rows, places)
	})
	return all
}

func agreement(runs []fit.Factors, places []int) Consensus {
	n := len(places)
	c := Consensus{Rank: runs[0].Rank(), Matrix: kernel.NewMat(n, n), Cophenetic: math.NaN(), Dispersion: math.NaN()}
	var components []kernel.Mat
	for _, run := range runs {
		labels := labelsOf(run, places)
		for i, label := range labels {
			for j, other := range labels {
				if label == other {
					c.Matrix.Row(i)[j]++
				}
			}
		}
		components = append(components, run.H)
	}
	c.Silhouette = stat.Mean(silhouettes(components), nil)
	distances, dispersion := kernel.NewMat(n, n), 0.0
	for i := range n {
		for j, together := range c.Matrix.Row(i) {
			share := together / float64(len(runs))
			c.Matrix.Set(i, j, share)
			distances.Set(i, j, 1-share)
			dispersion += 4 * (share - 0.5) * (share - 0.5)
		}
	}
	var direct, inTree []float64
	c.Tree, c.Order = averageLinkage(distances.Clone(), func(i, j int, height float64) {
		direct, inTree = append(direct, distances.At(i, j)), append(inTree, height)
	})
	if len(direct) > 1 && slices.Min(direct) < slices.Max(direct) {
		c.Cophenetic, c.Dispersion = stat.Correlation(direct, inTree, nil), dispersion/float64(n*n)
	}
	return c
}

// labelsOf gives each of those samples to the component that makes up most of it.
func labelsOf(f fit.Factors, places []int) []int {
	parts, norms := f.W.T().Pick(places), make([]float64, f.Rank())
	for j := range norms {
		norms[j] = floats.Norm(f.H.Row(j), 2)
	}
	kernel.ScaleColumns(parts, parts, norms)
	labels := make([]int, len(places))
	for i := range labels {
		labels[i] = floats.MaxIdx(parts.Row(i))
	}
	return labels
}

// averageLinkage builds the tree, spoiling d, and calls joined for each pair of
// leaves with the height at which they meet.
func averageLinkage(d kernel.Mat, joined func(i, j int, height float64)) (tree []Merge, order []int) {
	n := d.Rows
	live, branch, leaves := count(n), count(n), make([][]int, n)
	for i := range leaves {
		leaves[i] = []int{i}
	}
	for len(live) > 1 {
		a, b := live[0], live[1]
		for p, i := range live {
			for _, j := range live[p+1:] {
				if d.At(i, j) < d.At(a, b) {
					a, b = i, j
				}
			}
		}
		tree = append(tree, Merge{branch[a], branch[b], d.At(a, b)})
		for _, i := range leaves[a] {
			for _, j := range leaves[b] {
				joined(i, j, d.At(a, b))
			}
		}
		share := float64(len(leaves[a])) / float64(len(leaves[a])+len(leaves[b]))
		for _, i := range live {
			mean := share*d.At(a, i) + (1-share)*d.At(b, i)
			d.Set(a, i, mean)
			d.Set(i, a, mean)
		}
		branch[a], leaves[a] = n+len(tree)-1, append(leaves[a], leaves[b]...)
		live = slices.DeleteFunc(live, func(i int) bool { return i == b })
	}
	return tree, leaves[live[0]]
}
