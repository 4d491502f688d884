package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// A draw is one generated case on its way to being made.
type draw struct {
	*rand.Rand
	rows, cols, k int
	snr           float64 // In decibels.
	// signal is the mean of x, and variance that of each cell's noise, where that is independent.
	x, signal, variance *mat.Dense
}

func newDraw(seed uint64, family, number int) *draw {
	d := &draw{Rand: rand.New(rand.NewPCG(seed, uint64(family<<16+number)))}
	shape := [][2]int{{100, 150}, {200, 120}, {60, 40}, {80, 200}, {300, 60}}[number%5]
	d.rows, d.cols, d.k, d.snr = shape[0], shape[1], 2+d.IntN(11), 15+25*d.Float64()
	return d
}

func fill(rows, cols int, cell func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(i, j int, _ float64) float64 { return cell(i, j) }, m)
	return m
}

func (d *draw) each(cell func(i, j int) float64) *mat.Dense { return fill(d.rows, d.cols, cell) }

func (d *draw) dense(rows, cols int) *mat.Dense {
	return fill(rows, cols, func(_, _ int) float64 { return d.Float64() })
}

func (d *draw) sparse(rows, cols int) *mat.Dense {
	return fill(rows, cols, func(_, _ int) float64 { return max(0, 2*d.Float64()-1) })
}

func (d *draw) gamma(shape float64) float64 {
	return distuv.Gamma{Alpha: shape, Beta: shape, Src: d.Rand}.Rand()
}

// shares draws rows from a Dirichlet distribution.
func (d *draw) shares(rows, cols int, alpha float64) *mat.Dense {
	m := fill(rows, cols, func(_, _ int) float64 { return d.gamma(alpha) })
	return fill(rows, cols, func(i, j int) float64 { return m.At(i, j) / mat.Sum(m.RowView(i)) })
}

// anyFactors draws dense, sparse or Dirichlet factors.
func (d *draw) anyFactors() (w, h *mat.Dense) {
	switch d.IntN(3) {
	case 0:
		return d.dense(d.rows, d.k), d.dense(d.k, d.cols)
	case 1:
		return d.sparse(d.rows, d.k), d.sparse(d.k, d.cols)
	}
	return d.shares(d.rows, d.k, 0.3), d.dense(d.k, d.cols)
}

// peaks draws Gaussian peaks that are two standard deviations apart.
func (d *draw) peaks() *mat.Dense {
	gap := float64(d.cols) / float64(d.k+3)
	return fill(d.k, d.cols, func(c, j int) float64 { return bell(float64(j), gap*float64(c+2), gap/2) })
}

func bell(x, centre, width float64) float64 {
	return math.Exp(-(x - centre) * (x - centre) / (2 * width * width))
}

func (d *draw) minerals() *mat.Dense {
	library := nmfkit.Must(datasets.Minerals())
	count, cols := library.Dims()
	d.cols = cols
	chosen := d.Perm(count)
	return fill(d.k, cols, func(c, j int) float64 { return library.At(chosen[c], j) })
}

func (d *draw) mix(w, h mat.Matrix) *draw {
	d.signal = &mat.Dense{}
	d.signal.Mul(w, h)
	d.rows, d.cols = d.signal.Dims()
	return d
}

func (d *draw) deviation() float64 {
	return mat.Norm(d.signal, 2) / math.Sqrt(float64(d.rows*d.cols)) * datasets.SNR(d.snr)
}

// noisy adds Gaussian noise whose size follows a profile, and clips at zero.
func (d *draw) noisy(profile func(i, j int) float64) {
	sizes := d.each(profile)
	sizes.Scale(d.deviation()*math.Sqrt(float64(d.rows*d.cols))/mat.Norm(sizes, 2), sizes)
	d.x = d.each(func(i, j int) float64 { return max(0, d.signal.At(i, j)+sizes.At(i, j)*d.NormFloat64()) })
	d.variance = d.each(func(i, j int) float64 { return sizes.At(i, j) * sizes.At(i, j) })
}

func (d *draw) gaussian() { d.noisy(func(_, _ int) float64 { return 1 }) }

// counts draws Poisson counts, or negative binomial ones if dispersion is above 0.
func (d *draw) counts(dispersion float64) {
	depths := fill(d.rows, 1, func(_, _ int) float64 { return 300 * math.Pow(10, 1.5*(d.snr-15)/25) * math.Exp(0.5*d.NormFloat64()) })
	shares := d.mix(d.shares(d.rows, d.k, 0.5), d.shares(d.k, d.cols, 0.5)).signal
	d.signal = d.each(func(i, j int) float64 { return depths.At(i, 0) * shares.At(i, j) })
	d.variance = d.each(func(i, j int) float64 { return d.signal.At(i, j) * (1 + dispersion*d.signal.At(i, j)) })
	d.x = d.each(func(i, j int) float64 {
		mean := d.signal.At(i, j)
		if dispersion > 0 {
			mean *= d.gamma(1 / dispersion)
		}
		return distuv.Poisson{Lambda: mean, Src: d.Rand}.Rand()
	})
}

// correlated adds noise in which neighbouring columns have a correlation of 0.3 to 0.8.
func (d *draw) correlated() {
	rho, sigma, last := 0.3+0.5*d.Float64(), d.deviation(), 0.0
	d.x = d.each(func(i, j int) float64 {
		last = rho*last + math.Sqrt(1-rho*rho)*d.NormFloat64()
		if j == 0 {
			last = d.NormFloat64()
		}
		return max(0, d.signal.At(i, j)+sigma*last)
	})
}

// standsAboveNoise reports whether the noise is independent, and the signal's weakest
// singular value exceeds the noise's largest, with the variance made even across rows
// and columns.
func (d *draw) standsAboveNoise() bool {
	if d.variance == nil {
		return false
	}
	signal, variance := mat.DenseCopyOf(d.signal), mat.DenseCopyOf(d.variance)
	for range 20 {
		rows, _ := variance.Dims()
		for i := range rows {
			mean := max(mat.Sum(variance.RowView(i))/float64(len(variance.RawRowView(i))), 1e-300)
			floats.Scale(1/mean, variance.RawRowView(i))
			floats.Scale(1/math.Sqrt(mean), signal.RawRowView(i))
		}
		signal, variance = mat.DenseCopyOf(signal.T()), mat.DenseCopyOf(variance.T())
	}
	var svd mat.SVD
	if !svd.Factorize(signal, mat.SVDNone) {
		return false
	}
	values := svd.Values(nil)
	weakest := d.k - 1
	for values[weakest] < 1e-9*values[0] { // The linear rank may be the lower.
		weakest--
	}
	return values[weakest] > math.Sqrt(float64(d.rows))+math.Sqrt(float64(d.cols))
}
