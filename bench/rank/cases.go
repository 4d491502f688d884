package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/bench/internal/mixtures"
	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// A trial is one matrix, and the ranks that count as right.
type trial struct {
	family, name string
	x            mat.Matrix
	seed         uint64
	// low and high are 0 for data that has no rank.
	low, high int
	// designed is the rank that the range should hold, where it is one of several that count as right.
	designed int
	source   source
	// easy says that the noise is independent, there are no outliers, and the weakest
	// component stands above the noise.
	easy bool
}

// A source is a group of trials that is scored together.
type source string

const (
	generatedData source = "Generated"
	papersData    source = "Papers' data"
	mixturesData  source = "Mixtures"
	cellData      source = "PBMC 3k"
)

const pureNoise, noRank, withOutliers = "pure noise", "no rank", "1% outliers"

var families = []struct {
	name  string
	count int
	make  func(d *draw)
}{
	{"Gaussian", 30, func(d *draw) { d.mix(d.anyFactors()).gaussian() }},
	{"Poisson", 20, func(d *draw) { d.counts(0) }},
	{"overdispersed", 15, func(d *draw) { d.counts(0.1) }},
	{"uneven noise", 15, func(d *draw) {
		rows := d.dense(d.rows, 1)
		d.mix(d.anyFactors()).noisy(func(i, j int) float64 { return (1 + 2*rows.At(i, 0)) * (1 + 10*float64(j)/float64(d.cols)) })
	}},
	{"proportional noise", 10, func(d *draw) { d.mix(d.anyFactors()).noisy(d.signal.At) }},
	{"correlated noise", 15, func(d *draw) { d.mix(d.anyFactors()).correlated() }},
	{withOutliers, 15, func(d *draw) {
		d.mix(d.anyFactors()).gaussian()
		top := mat.Max(d.signal)
		for range d.rows * d.cols / 100 {
			d.x.Set(d.IntN(d.rows), d.IntN(d.cols), top*(2+3*d.Float64()))
		}
		d.variance = nil
	}},
	{"weak component", 15, func(d *draw) {
		w, h := d.sparse(d.rows, d.k), d.sparse(d.k, d.cols)
		floats.Scale(0.1*math.Sqrt(float64(d.k)), h.RawRowView(0)) // About 1% of the sum of squares.
		d.mix(w, h).gaussian()
	}},
	{"rare component", 15, func(d *draw) {
		w, h := d.anyFactors()
		for i := range d.rows {
			w.Set(i, 0, 0)
			if i < max(3, d.rows/30) {
				w.Set(i, 0, 0.5+d.Float64()/2)
			}
		}
		d.mix(w, h).gaussian()
	}},
	{"overlapping peaks", 15, func(d *draw) { d.mix(d.shares(d.rows, d.k, 0.5), d.peaks()).gaussian() }},
	{"mineral spectra", 15, func(d *draw) {
		d.k, d.snr = 2+d.IntN(7), d.snr+15
		d.mix(d.shares(d.rows, d.k, 0.5), d.minerals()).gaussian()
	}},
	{"above the linear rank", 10, func(d *draw) {
		// Each component is one of the two or three parts on each of two sides.
		parts := 2 + d.IntN(2)
		d.k, d.snr = 2*parts, d.snr+5
		w := mat.NewDense(d.rows, d.k, nil)
		for i := range d.rows {
			brightness := 0.5 + d.Float64()
			w.Set(i, d.IntN(parts), brightness)
			w.Set(i, parts+d.IntN(parts), brightness)
		}
		d.mix(w, fill(d.k, d.cols, func(c, j int) float64 { return float64(1-min(1, (j+c)%d.k)) * (0.5 + d.Float64()) })).gaussian()
	}},
	{"tall or wide", 10, func(d *draw) {
		d.rows, d.cols, d.k = 3000, 25, 2+d.IntN(7)
		if d.IntN(2) == 0 {
			d.rows, d.cols = d.cols, d.rows
		}
		d.mix(d.anyFactors()).gaussian()
	}},
	{"no noise", 10, func(d *draw) {
		d.x = d.mix(d.anyFactors()).signal
		d.variance = d.each(func(_, _ int) float64 { return 1e-20 })
	}},
	{pureNoise, 20, func(d *draw) {
		kinds := []func() float64{d.Float64, d.ExpFloat64, func() float64 { return math.Exp(d.NormFloat64()) },
			func() float64 { return math.Floor(3 * d.ExpFloat64()) }, func() float64 { return max(0, d.NormFloat64()) }}
		kind := kinds[d.IntN(len(kinds))]
		d.k = 1
		if d.IntN(4) == 0 {
			d.rows, d.cols = 20, 30
		}
		d.x = d.each(func(_, _ int) float64 { return kind() })
	}},
	{noRank, 10, func(d *draw) {
		d.k = 0
		if d.IntN(2) == 0 { // A peak that slides.
			d.signal = d.each(func(i, j int) float64 { return bell(float64(j)/float64(d.cols), float64(i)/float64(d.rows), 0.03) })
		} else { // Components whose sizes follow a power law.
			h := d.sparse(200, d.cols)
			d.mix(d.sparse(d.rows, 200), fill(200, d.cols, func(c, j int) float64 { return h.At(c, j) / float64(c+1) }))
		}
		d.snr += 25
		d.gaussian()
		d.variance = nil
	}},
}

func generated(seed uint64) (trials []trial) {
	for f, family := range families {
		for number := range family.count {
			d := newDraw(seed, f, number)
			family.make(d)
			trials = append(trials, trial{family: family.name, name: fmt.Sprintf("%d×%d, %.0f dB", d.rows, d.cols, d.snr),
				source: generatedData, x: d.x, seed: seed, low: d.k, high: d.k, easy: d.standsAboveNoise()})
		}
	}
	return trials
}

// fromPapers returns the papers' data sets of known rank, each on five seeds.
func fromPapers(seed uint64) (trials []trial) {
	for _, set := range []struct {
		name      string
		x         *nmfkit.Data
		low, high int
	}{
		{"Jasper", nmfkit.Must(datasets.Jasper()), 4, 4},
		{"Jasper region 1", nmfkit.Must(datasets.JasperRegion(1)), 2, 2},
		{"Jasper region 2", nmfkit.Must(datasets.JasperRegion(2)), 1, 1},
		{"Samson", nmfkit.Must(datasets.Samson()), 3, 3},
		{"Urban crop", nmfkit.Must(datasets.UrbanCrop()), 4, 6},
		{"swimmer", nmfkit.Must(datasets.Swimmer()), 16, 17},
		{"piano", nmfkit.Must(datasets.Piano()), 5, 7},
		{"leukemia", nmfkit.Must(datasets.Leukemia()), 2, 3},
	} {
		for run := range uint64(5) {
			trials = append(trials, trial{family: set.name, name: fmt.Sprint("seed ", 5*seed+run),
				x: set.x, seed: 5*seed + run, low: set.low, high: set.high, source: papersData})
		}
	}
	return trials
}

// fromMixtures returns the public sets of known make-up, and PBMC 3k as counts and log-normalized.
func fromMixtures(seed uint64) ([]trial, error) {
	sets, err := mixtures.All()
	if err != nil {
		return nil, err
	}
	var trials []trial
	for _, set := range sets {
		trials = append(trials, trial{family: set.Name, source: mixturesData, x: set.X, seed: seed, low: set.Low, high: set.High, designed: set.Rank})
	}
	counts, err := mixtures.PBMC()
	if err != nil {
		return nil, err
	}
	const cellTypes, low, high = 9, 6, 15
	blood := func(name string, x mat.Matrix) trial {
		return trial{family: name, source: cellData, x: x, seed: seed, low: low, high: high, designed: cellTypes}
	}
	return append(trials, blood("pbmc3k, counts", counts), blood("pbmc3k, log-normalized", logNormalized(counts))), nil
}

// logNormalized scales each row to 10,000 counts and takes log(1 + x), as Seurat does.
func logNormalized(counts *nmfkit.Data) *nmfkit.Data {
	rows, cols := counts.Dims()
	totals, starts := make([]float64, rows), make([]int, rows+1)
	counts.DoNonZero(func(i, _ int, v float64) {
		totals[i] += v
		starts[i+1]++
	})
	for i := range rows {
		starts[i+1] += starts[i]
	}
	indices, values, next := make([]int, starts[rows]), make([]float64, starts[rows]), slices.Clone(starts)
	counts.DoNonZero(func(i, j int, v float64) {
		indices[next[i]], values[next[i]] = j, math.Log1p(1e4*v/totals[i])
		next[i]++
	})
	return nmfkit.Must(nmfkit.NewSparse(rows, cols, starts, indices, values))
}
