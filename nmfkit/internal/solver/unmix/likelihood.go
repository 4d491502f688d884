package unmix

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// The rows of stage.faceSlopes. The value and the slope by the squared thickness are single numbers.
const (
	valueRow = iota
	byThickness
	byVariance
	byOnFace // By the logit of the share.
	slopeRows
)

// addPoints adds a block's part of −Σ weight·ln p(w), and of its slopes. With the logistic function s,
//
//	p(w) = (1 − π)·(1 − b²)·e⁻ʷ·s(w/b) + π·s(w/g)·s(−w/g)/g.
//
// The first term alone gives the cone of least volume, with faces as soft as the noise, b. Noise
// would push those outwards. The second is the share π of the points that lack the component and
// so lie on the face, with the scatter g: it brings the face back to their middle.
func (s *stage) addPoints(b *pass.Block) {
	t, unit, amounts, slopes := &s.trial, b.Of(s.unit), s.amounts.For(b), s.faceSlopes.Part(b)
	kernel.Mul(amounts, t.normals, unit)
	varianceSlopes, onFaceSlopes := slopes.Row(byVariance), slopes.Row(byOnFace)
	squaredSoftness := s.softness * s.softness
	squaredThickness := maxThickness*maxThickness*t.thicknessShare + minSoftness*minSoftness
	var value, thicknessSlope float64
	for i, weight := range b.Part(s.own.emphasis) {
		precision := s.precision[b.Lo+i]
		// A point's density is mantissa·exp(exponent), which cannot underflow and takes one logarithm.
		mantissa, exponent := 1.0, 0.0
		for j, variance := range t.variances {
			w, share := amounts.At(j, i), t.onFace[j]
			p := insideDensity(w, precision*variance+squaredSoftness)
			p.mantissa *= 1 - share
			if s.modelFaces {
				face := faceDensity(w, precision*variance+squaredThickness)
				face.mantissa *= share
				var posterior float64
				p, posterior = mix(p, face)
				thicknessSlope += weight * posterior * face.bySquaredWidth
				onFaceSlopes[j] += weight * (share - posterior)
			}
			amounts.Set(j, i, weight*p.byAmount)
			varianceSlopes[j] += weight * precision * p.bySquaredWidth
			mantissa, exponent = mantissa*p.mantissa, exponent+p.exponent
			if mantissa < 1e-100 || mantissa > 1e100 {
				mantissa, exponent = 1, exponent+math.Log(mantissa)
			}
		}
		value -= weight * (exponent + math.Log(mantissa))
	}
	slopes.Row(valueRow)[0] += value
	slopes.Row(byThickness)[0] += thicknessSlope
	kernel.ProductT(s.normalSlopes.Part(b), amounts, unit, true, kernel.Mat{})
}

// A density is mantissa·exp(exponent), with the slopes of its negative logarithm.
type density struct {
	mantissa, exponent       float64
	byAmount, bySquaredWidth float64
}

// logisticScale returns √(v/(1+2v)), which stays below 1 as the density needs, and 1/(1+2v).
func logisticScale(squaredWidth float64) (scale, damping float64) {
	damping = 1 / (1 + 2*squaredWidth)
	return math.Sqrt(squaredWidth * damping), damping
}

// decay returns exp(−|z|), or 0 where that is below rounding.
func decay(z float64) float64 {
	z = math.Abs(z)
	if z < 36 {
		return math.Exp(-z)
	}
	return 0
}

func insideDensity(w, squaredWidth float64) density {
	scale, damping := logisticScale(squaredWidth)
	inverse, normalizer := 1/scale, 1-scale*scale
	z := w * inverse
	tail := decay(z)
	near := 1 / (1 + tail)
	outside, exponent := tail*near, -w // Outside is s(−z).
	if z < 0 {
		outside, exponent = near, z-w
	}
	return density{
		mantissa: normalizer * near, exponent: exponent, byAmount: 1 - outside*inverse,
		bySquaredWidth: (outside*z*inverse*inverse/2 + 1/normalizer) * damping * damping,
	}
}

func faceDensity(w, squaredWidth float64) density {
	scale, damping := logisticScale(squaredWidth)
	inverse := 1 / scale
	z := w * inverse
	tail := decay(z)
	near := 1 / (1 + tail)
	tanh := math.Copysign((1-tail)*near, z)
	return density{
		mantissa: near * near * inverse, exponent: -math.Abs(z), byAmount: tanh * inverse,
		bySquaredWidth: (1 - tanh*z) * damping * damping * inverse * inverse / 2,
	}
}

// mix returns the sum of two densities, and the second one's share of it.
func mix(a, b density) (sum density, share float64) {
	ratio := decay(a.exponent - b.exponent)
	if a.exponent < b.exponent {
		a.mantissa, sum.exponent = a.mantissa*ratio, b.exponent
	} else {
		b.mantissa, sum.exponent = b.mantissa*ratio, a.exponent
	}
	sum.mantissa = a.mantissa + b.mantissa
	share = b.mantissa / sum.mantissa
	sum.byAmount = a.byAmount + share*(b.byAmount-a.byAmount)
	sum.bySquaredWidth = a.bySquaredWidth + share*(b.bySquaredWidth-a.bySquaredWidth)
	return sum, share
}

// penalizeEdges returns the penalty on the edges' negative entries, and writes its slopes to
// edgeSlopes. An entry is free down to one standard deviation below zero, and beyond that pays
// a pseudo-Huber loss.
func (s *stage) penalizeEdges() (penalty float64) {
	entries, k := s.edgeEntries, s.edges.Rows
	kernel.Mul(entries, s.edges, s.other.coordinates)
	s.edgeSlopes.Fill(0)
	for j := range k {
		edge, row := s.edges.Row(j), entries.Row(j)
		noise, squaredLength := weightedSquares(edge, s.noise), floats.Dot(edge, edge)
		var byNoise, bySquaredLength float64
		for l, entry := range row {
			row[l] = 0
			variance := noise + squaredLength*s.slack[l]
			if entry >= 0 || entry*entry <= variance {
				continue
			}
			deviation := math.Sqrt(variance)
			z := -entry/deviation - 1
			root := math.Sqrt(1 + z*z)
			slope := -z / root * (z + 1) / (2 * variance)
			penalty, row[l] = penalty+root-1, -z/(root*deviation)
			byNoise, bySquaredLength = byNoise+slope, bySquaredLength+slope*s.slack[l]
		}
		addSlopeOfSquares(s.edgeSlopes.Row(j), byNoise, edge, s.noise)
		floats.AddScaled(s.edgeSlopes.Row(j), 2*bySquaredLength, edge)
	}
	kernel.ProductT(s.edgeSlopes, entries, s.other.coordinates, true, kernel.Mat{})
	return penalty
}
