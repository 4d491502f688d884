package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/bench/internal/mixtures"
	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// A benchCase is a data set, a rank and a loss.
type benchCase struct {
	name, title string
	load        func() (*nmfkit.Data, error)
	rank        int
	kl, sparse  bool
}

var (
	jasper = benchCase{name: "jasper4", title: "Jasper", load: datasets.Jasper, rank: 4}
	faces  = benchCase{name: "faces", title: "faces", load: datasets.Faces, rank: 49}

	cases = []benchCase{
		jasper,
		{name: "jasper20", title: "Jasper", load: datasets.Jasper, rank: 20},
		faces,
		{name: "leukemia", title: "leukemia", load: datasets.Leukemia, rank: 3},
		{name: "generated", title: "generated", rank: 32, load: func() (*nmfkit.Data, error) {
			return nmfkit.NewData(generateDense(20000, 2000, 32)), nil
		}},
		{name: "classic", title: "Classic, sparse", load: datasets.Classic, rank: 20, sparse: true},
		{name: "pbmc", title: "PBMC 3k, sparse", load: mixtures.PBMC, rank: 10, sparse: true},
		{name: "classic-kl", title: "Classic, sparse, KL", load: datasets.Classic, rank: 10, sparse: true, kl: true},
		{name: "piano-kl", title: "piano, KL", load: datasets.Piano, rank: 6, kl: true},
	}
)

func (c benchCase) isDenseFrobenius() bool { return !c.kl && !c.sparse }

func (c benchCase) String() string { return fmt.Sprintf("%s, k=%d", c.title, c.rank) }

// A problem is a case with its data, in the form that both sides get: float64,
// as a row-major matrix or as CSR.
type problem struct {
	benchCase
	x mat.Matrix
}

func (c benchCase) open() (problem, error) {
	x, err := c.load()
	if err != nil || c.sparse {
		return problem{c, x}, err
	}
	return problem{c, mat.DenseCopyOf(x)}, nil
}

func (p problem) String() string {
	m, n := p.x.Dims()
	return fmt.Sprintf("%s, %d×%d, k=%d", p.title, m, n, p.rank)
}

// builder has only the settings that define the problem. Sparse data keeps the copy by column that its
// first fit makes. So each builder gets cells of its own, and its first fit pays for that copy.
func (p problem) builder() nmfkit.Builder {
	x := p.x
	if data, ok := x.(*nmfkit.Data); ok && p.sparse {
		rows, _ := data.Dims()
		x = nmfkit.Must(data.RowRange(0, rows))
	}
	b := nmfkit.New(x).Rank(p.rank)
	if p.kl {
		b = b.Loss(nmfkit.KL)
	}
	return b
}

// start draws the i-th start as scikit-learn's init="random" would.
func (p problem) start(i int) (w, h *mat.Dense) {
	m, n := p.x.Dims()
	var sum float64
	p.doNonZero(func(_, _ int, v float64) { sum += v })
	scale := math.Sqrt(sum / float64(m) / float64(n) / float64(p.rank))
	rng := rand.New(rand.NewPCG(1, uint64(i)))
	draw := func() float64 { return scale * math.Abs(rng.NormFloat64()) }
	return fill(m, p.rank, draw), fill(p.rank, n, draw)
}

func fill(rows, cols int, draw func() float64) *mat.Dense {
	cells := make([]float64, rows*cols)
	for i := range cells {
		cells[i] = draw()
	}
	return mat.NewDense(rows, cols, cells)
}

// generateDense returns W·H + E, with every entry of the three uniform on [0, 1).
func generateDense(rows, cols, rank int) *mat.Dense {
	rng := rand.New(rand.NewPCG(2, 0))
	h, x := fill(rank, cols, rng.Float64), fill(rows, cols, rng.Float64)
	for i := range rows {
		for j := range rank {
			floats.AddScaled(x.RawRowView(i), rng.Float64(), h.RawRowView(j))
		}
	}
	return x
}

// generateSparse has one non-zero in each of perRow equal stretches of a row.
func generateSparse(rows, cols, perRow int) (*nmfkit.Data, error) {
	rng := rand.New(rand.NewPCG(3, 0))
	indptr, indices, values := []int{0}, []int{}, []float64{}
	stretch := cols / perRow
	for range rows {
		for s := range perRow {
			indices, values = append(indices, s*stretch+rng.IntN(stretch)), append(values, 1+rng.Float64())
		}
		indptr = append(indptr, len(values))
	}
	return nmfkit.NewSparse(rows, cols, indptr, indices, values)
}

// forEach loads one case at a time, and goes on past any that fail.
func forEach(cases []benchCase, f func(problem) error) error {
	var failures []error
	for _, c := range cases {
		p, err := c.open()
		if errors.Is(err, mixtures.ErrNoFolder) {
			progress("%s is left out: %v", c.name, err)
			continue
		}
		if err == nil {
			err = f(p)
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", c.name, err))
		}
	}
	return errors.Join(failures...)
}
