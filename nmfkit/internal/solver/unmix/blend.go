package unmix

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/subspace"
)

// Purity says which side of the data has members that lack some of the components.
type Purity int

// The sides. The zero value leaves it to the evidence.
const (
	PureSamples Purity = iota + 1
	PureFeatures
)

// A conePair is the two extreme sets of components that fit a subspace, and the choice between them.
type conePair struct {
	Subspace subspace.Subspace
	// Inner holds the edges of the tightest cone round the samples, and Outer their partners from
	// the tightest cone round the features. Both have unit rows, over the columns of X.
	Inner, Outer kernel.Mat
	// OuterShare is the weight of Outer in the answer, and the probability that it is the true one.
	OuterShare float64

	samples, features *cone
	// leastSquares holds the components of a least-squares fit, if there is one to start from.
	leastSquares kernel.Mat
}

// The purposes for which the job's generator is used.
const (
	drawSamples = iota + 0x756e6d6978
	drawFeatures
)

func (b *conePair) fitCones(pure Purity) error {
	if err := b.fitSamples(); err != nil {
		return err
	}
	return b.fitFeatures(pure)
}

func newConePair(job fit.Job, s subspace.Subspace) *conePair {
	// The SVD keeps the directions in which the samples vary most. So components that vary between
	// samples scatter them inside the subspace by more than the misfit that shows outside it.
	const scatterPerMisfit = 2
	samples, features := rowPoints(s, job.Random(drawSamples)), rowPoints(s.T(), job.Random(drawFeatures))
	noise := coordinateNoise(s, s.Sigma*s.Sigma)
	scatter := coordinateNoise(s, s.Sigma*s.Sigma+scatterPerMisfit*s.Misfit()/float64(s.Rows.Count))
	return &conePair{
		Subspace: s,
		samples: &cone{
			job: job, own: samples, other: features, values: s.Values,
			noise: noise, scatter: scatter, slack: slackOf(samples, features, s.Values),
		},
		features: &cone{
			job: job, own: features, other: samples, values: s.Values,
			noise: noise, scatter: noise, slack: slackOf(features, samples, s.Values),
		},
	}
}

// hasCones reports whether there is anything to rotate, and enough points to fit a cone to.
func (b *conePair) hasCones() bool {
	k := b.Subspace.Rank()
	return k > 1 && min(b.samples.own.count(), b.features.own.count()) >= k
}

const (
	samplesStage  = "cone round the samples"
	featuresStage = "cone round the features"
)

// fitSamples fits the inner cone.
func (b *conePair) fitSamples() error {
	edges := identity(b.Subspace.Rank())
	if b.hasCones() {
		if err := b.samples.fit(b.startingNormals(), samplesStage); err != nil {
			return err
		}
		edges = b.samples.edges()
	}
	b.Inner = b.components(edges)
	b.Outer = b.Inner
	return nil
}

// startingNormals returns those of the cone whose edges are the most extreme samples. At a high rank
// few samples are near an edge, and the least-squares components are the better start.
func (b *conePair) startingNormals() kernel.Mat {
	const maxCondition, nudge = 1e8, 1e-4
	corners := linalg.UnitRows(b.samples.own.extremes(kernel.Sum(kernel.Vector(b.samples.noise))))
	s := b.Subspace
	if b.leastSquares.Rows > maxLowRank {
		kernel.MulT(corners, s.Columns.Whiten(b.leastSquares), s.Columns.Vectors)
		for j := range corners.Rows {
			floats.Div(corners.Row(j), s.Values)
		}
		corners = linalg.UnitRows(corners)
	}
	if !(mat.Cond(linalg.Dense(corners), 1) < maxCondition) { // Some corners coincide.
		kernel.AddScaled(corners, nudge, identity(corners.Rows))
	}
	normals := corners.T()
	linalg.Invert(normals)
	return normals
}

// fitFeatures fits the outer cone, and weighs the two.
func (b *conePair) fitFeatures(pure Purity) error {
	if !b.hasCones() {
		return nil
	}
	if err := b.features.fit(b.samples.edges(), featuresStage); err != nil {
		return err
	}
	unpaired := b.components(b.features.normals)
	partners, _ := linalg.Match(b.Subspace.Columns.Whiten(b.Inner), b.Subspace.Columns.Whiten(unpaired))
	b.Outer = unpaired.Pick(partners)

	// A logistic regression on the evidence. An outer cone that is far off has usually just subtracted a baseline.
	const perEvidence, perLogGap, offset = 9, -2.25, 3
	switch pure {
	case PureSamples:
		b.OuterShare = 0
	case PureFeatures:
		b.OuterShare = 1
	default:
		b.OuterShare = logistic(perEvidence*(b.features.evidence()-b.samples.evidence()) + perLogGap*math.Log1p(b.meanGap()) + offset)
	}
	return nil
}

// components returns unit rows over the columns of X, from their coordinates on V.
func (b *conePair) components(coordinates kernel.Mat) kernel.Mat {
	h := product(coordinates, b.Subspace.Columns.Vectors)
	h.ClipNegatives()
	kernel.ScaleColumns(h, h, b.Subspace.Columns.Scales)
	return linalg.UnitRows(h)
}

// H returns the blended components, as unit rows.
func (b *conePair) H() kernel.Mat {
	h := b.Inner.Clone()
	kernel.Scale(h, 1-b.OuterShare)
	kernel.AddScaled(h, b.OuterShare, b.Outer)
	return linalg.UnitRows(h)
}

// meanGap returns the mean angle between the two cones' edges, in degrees.
func (b *conePair) meanGap() (gap float64) {
	for j := range b.Inner.Rows {
		gap += linalg.Degrees(b.Inner.Row(j), b.Outer.Row(j)) / float64(b.Inner.Rows)
	}
	return gap
}

func identity(k int) kernel.Mat {
	m := kernel.NewMat(k, k)
	for j := range k {
		m.Set(j, j, 1)
	}
	return m
}
