package main

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// A design draws one kind of mixture.
type design struct {
	*rand.Rand
	samples, features, rank int
	minerals                *nmfkit.Data
}

var families = []struct {
	name string
	draw func(design) (w, h, x *mat.Dense)
}{
	{"pure samples", func(d design) (w, h, x *mat.Dense) {
		w, h = d.shares(d.samples, d.rank, d.oneOf(0.2, 0.5, 1)), d.spectra()
		for j := range d.rank {
			clear(w.RawRowView(j))
			w.Set(j, j, 1)
		}
		return w, h, d.withNoise(product(w, h), 30, 50)
	}},
	{"no sample over 80% pure", func(d design) (w, h, x *mat.Dense) {
		w, h = d.shares(d.samples, d.rank, 1), d.spectra()
		for i := range d.samples {
			for floats.Max(w.RawRowView(i)) > 0.8 {
				w.SetRow(i, d.shares(1, d.rank, 1).RawRowView(0))
			}
		}
		return w, h, d.withNoise(product(w, h), 35, 55)
	}},
	{"pure features", func(d design) (w, h, x *mat.Dense) {
		w, h = d.shares(d.samples, d.rank, d.oneOf(2, 5)), d.peaks(0)
		return w, h, d.withNoise(product(w, h), 25, 45)
	}},
	{"both sides sparse", func(d design) (w, h, x *mat.Dense) {
		halfZero := func(_, _ int) float64 { return max(0, 2*d.Float64()-1) }
		w, h = scoring.Tabulate(d.samples, d.rank, halfZero), scoring.Tabulate(d.rank, d.features, halfZero)
		return w, h, d.withNoise(product(w, h), 25, 45)
	}},
	{"counts", func(d design) (w, h, x *mat.Dense) {
		w, h = d.shares(d.samples, d.rank, d.oneOf(0.2, 0.5, 2)), d.shares(d.rank, d.features, d.oneOf(0.2, 0.5, 1))
		depth := math.Pow(10, 3+1.5*d.Float64())
		scaleRows(w, func() float64 { return depth * math.Exp(0.5*d.NormFloat64()) })
		return w, h, d.counts(product(w, h), 0)
	}},
	{"clusters of counts", func(d design) (w, h, x *mat.Dense) {
		base := d.shares(1, 3*d.features, 0.5)
		h = scoring.Tabulate(d.rank, 3*d.features, func(_, l int) float64 { return base.At(0, l) * math.Exp(0.7*d.NormFloat64()) })
		w = mat.NewDense(d.samples, d.rank, nil)
		for i := range d.samples {
			w.Set(i, i%d.rank, 2500*math.Exp(0.5*d.NormFloat64()))
		}
		return w, h, d.counts(product(w, h), 0.1)
	}},
	{"shading", func(d design) (w, h, x *mat.Dense) {
		w, h = d.shares(d.samples, d.rank, 0.3), d.spectra()
		scaleRows(w, func() float64 { return 0.2 + 0.8*d.Float64() })
		return w, h, d.withNoise(product(w, h), 33, 53)
	}},
	{"no noise", func(d design) (w, h, x *mat.Dense) {
		w, h = d.shares(d.samples, d.rank, d.oneOf(0.2, 0.5)), d.spectra()
		return w, h, product(w, h)
	}},
	{"elution profiles", func(d design) (w, h, x *mat.Dense) {
		width := 0.4 + 0.5*d.Float64()
		w = scoring.Tabulate(d.samples, d.rank, func(i, j int) float64 {
			return bell(float64(i*(d.rank+2))/float64(d.samples), float64(j)+1.5, width)
		})
		h = d.peaks(d.oneOf(0, 0.2))
		return w, h, d.withNoise(product(w, h), 35, 55)
	}},
	{"components that vary", func(d design) (w, h, x *mat.Dense) {
		const modes = 6
		w, h = d.shares(d.samples, d.rank, 0.1), d.spectra()
		_, features := h.Dims()
		waves := scoring.Tabulate(modes, features, func(a, l int) float64 { return math.Cos(math.Pi * float64(a*l) / float64(features)) })
		size := 0.005 + 0.025*d.Float64()
		x = mat.NewDense(d.samples, features, nil)
		for j := range d.rank {
			variation := product(scoring.Tabulate(d.samples, modes, func(_, _ int) float64 { return size * d.NormFloat64() }), waves)
			x.Apply(func(i, l int, v float64) float64 { return v + w.At(i, j)*h.At(j, l)*math.Exp(variation.At(i, l)) }, x)
		}
		return w, h, d.withNoise(x, 25, 45)
	}},
}

// generated returns a mixture of each rank from 2 to 10, for each family.
func generated(seed uint64) ([]mixture, error) {
	minerals, err := datasets.Minerals()
	if err != nil {
		return nil, err
	}
	var all []mixture
	for number, family := range families {
		for rank := 2; rank <= 10; rank++ {
			d := design{Rand: rand.New(rand.NewPCG(seed, uint64(number<<8+rank))), rank: rank, minerals: minerals}
			d.samples, d.features = int(d.oneOf(60, 150, 400, 1000)), int(d.oneOf(60, 120, 200))
			w, h, x := family.draw(d)
			all = append(all, mixture{group: family.name, name: fmt.Sprint(family.name, ", rank ", rank), x: x, w: w, h: h})
		}
	}
	return all, nil
}

func (d design) oneOf(choices ...float64) float64 { return choices[d.IntN(len(choices))] }

func (d design) gamma(shape float64) float64 {
	return distuv.Gamma{Alpha: shape, Beta: shape, Src: d.Rand}.Rand()
}

// shares draws rows from a Dirichlet distribution.
func (d design) shares(rows, cols int, concentration float64) *mat.Dense {
	m := scoring.Tabulate(rows, cols, func(_, _ int) float64 { return d.gamma(concentration) })
	for i := range rows {
		floats.Scale(1/floats.Sum(m.RawRowView(i)), m.RawRowView(i))
	}
	return m
}

// spectra draws minerals from the USGS library.
func (d design) spectra() *mat.Dense {
	count, channels := d.minerals.Dims()
	chosen := d.Perm(count)
	return scoring.Tabulate(d.rank, channels, func(j, l int) float64 { return d.minerals.At(chosen[j], l) })
}

// peaks draws components of three to six narrow peaks on a flat baseline.
func (d design) peaks(baseline float64) *mat.Dense {
	h := scoring.Tabulate(d.rank, d.features, func(_, _ int) float64 { return baseline })
	for j := range d.rank {
		for range 3 + d.IntN(4) {
			height, centre, width := 0.2+0.8*d.Float64(), d.Float64(), 0.005+0.02*d.Float64()
			for l := range d.features {
				h.RawRowView(j)[l] += height * bell(float64(l)/float64(d.features), centre, width)
			}
		}
	}
	return h
}

// withNoise adds Gaussian noise at a signal-to-noise ratio between those, in decibels.
func (d design) withNoise(x *mat.Dense, lowest, highest float64) *mat.Dense {
	rows, cols := x.Dims()
	deviation := datasets.SNR(lowest+(highest-lowest)*d.Float64()) * mat.Norm(x, 2) / math.Sqrt(float64(rows*cols))
	x.Apply(func(_, _ int, v float64) float64 { return v + deviation*d.NormFloat64() }, x)
	return x
}

// counts draws Poisson counts, or negative binomial ones if the dispersion is above 0.
func (d design) counts(means *mat.Dense, dispersion float64) *mat.Dense {
	means.Apply(func(_, _ int, mean float64) float64 {
		if dispersion > 0 {
			mean *= d.gamma(1 / dispersion)
		}
		return distuv.Poisson{Lambda: mean, Src: d.Rand}.Rand()
	}, means)
	return means
}

func bell(x, centre, width float64) float64 {
	return math.Exp(-(x - centre) * (x - centre) / (2 * width * width))
}

func product(a, b *mat.Dense) *mat.Dense {
	var c mat.Dense
	c.Mul(a, b)
	return &c
}

func scaleRows(m *mat.Dense, factor func() float64) {
	for i := range m.RawMatrix().Rows {
		floats.Scale(factor(), m.RawRowView(i))
	}
}
