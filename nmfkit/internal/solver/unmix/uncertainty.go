package unmix

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/subspace"
)

// The factor of each source of doubt. Together they make the angle a bound that holds about nine times
// in ten: they come from a quantile regression on generated mixtures and on measured ones.
const (
	sideFactor          = 2.2
	extrapolationFactor = 1.3
	fewSamplesFactor    = 0.45
	misfitFactor        = 1.4
	noiseFactor         = 1.4
	// pathFactor replaces extrapolationFactor for samples that follow a path, as those of a reaction
	// or an elution do. A path bends well short of its intermediates, and a tight cone cuts those off.
	pathFactor = 5
)

const radiansPerDegree = math.Pi / 180

// A displacement moves each component by an angle, in degrees, towards its row of targets.
type displacement struct {
	targets kernel.Mat
	angles  []float64
}

// uncertainty adds up, as independent errors, the ways in which the blend's model may be off.
func (b *conePair) uncertainty(f fit.Factors) *fit.Uncertainty {
	s, k := b.Subspace, f.Rank()
	h := linalg.UnitRows(f.H)
	angles, variances := noiseVariances(s, f)
	pseudoInverse := s.Columns.Whiten(linalg.PseudoInverse(s.Columns.Whiten(f.H)))
	mixing := kernel.NewMat(k, k)
	for _, d := range append(b.rotations(), misfit(s, h)) {
		for j, angle := range d.angles {
			angles[j] = math.Hypot(angles[j], angle)
		}
		// W·H must stay as it is, so a change E·H of the components changes the amounts by −W·E.
		change := d.change(f.H)
		kernel.MulT(mixing, pseudoInverse, change)
		addSquares(variances.W, product(mixing, f.W))
		addSquares(variances.H, change)
	}
	if s.IsSaturated() { // Any matrix fits exactly, so nothing is known of the noise.
		kernel.Vector(angles).Fill(fit.MaxAngle)
		addSquares(variances.W, f.W)
		addSquares(variances.H, f.H)
	}
	u := fit.NewUncertainty(f)
	u.Widen(angles, variances)
	return u
}

// rotations returns the doubts that concern the place of the cone inside the subspace.
func (b *conePair) rotations() []displacement {
	if !b.hasCones() {
		return nil
	}
	k, t, meanGap := b.Inner.Rows, b.OuterShare, b.meanGap()
	farSide := b.Outer
	if t > 0.5 {
		farSide = b.Inner
	}
	// The wrong side may have been chosen. An edge may lie beyond the purest sample, where nothing
	// was seen. And few samples seldom reach as far as the truth.
	side, beyond := displacement{farSide, make([]float64, k)}, displacement{b.nearestSamples(), make([]float64, k)}
	fewSamples := displacement{b.Outer, make([]float64, k)}
	onPath := b.samples.smoothness()
	for j := range k {
		gap := linalg.Degrees(b.Inner.Row(j), b.Outer.Row(j))
		unseen := linalg.Degrees(b.Inner.Row(j), beyond.targets.Row(j))
		side.angles[j] = sideFactor * meanGap * math.Sqrt(t*(1-t))
		beyond.angles[j] = (1 - t) * max(extrapolationFactor*min(gap, unseen), min(gap, onPath*pathFactor*unseen))
		fewSamples.angles[j] = fewSamplesFactor * (1 - t) * gap / math.Sqrt(float64(b.Subspace.Rows.Count))
	}
	return []displacement{side, beyond, fewSamples}
}

// nearestSamples returns, for each inner edge, the reliable sample that is at the least angle from it.
func (b *conePair) nearestSamples() kernel.Mat {
	s, k := b.Subspace, b.Inner.Rows
	basis := kernel.NewMat(k, b.Inner.Cols) // Its rows, combined by a sample's coordinates, give that sample.
	kernel.ScaleColumns(basis, s.Columns.Vectors, s.Columns.Scales)
	for a, value := range s.Values {
		floats.Scale(value, basis.Row(a))
	}
	gram, overlaps := kernel.NewMat(k, k), kernel.NewMat(k, k)
	kernel.Gram(gram, basis, basis, false)
	kernel.MulT(overlaps, b.Inner, basis)
	samples := b.samples.own.coordinates.T().Pick(b.samples.own.reliable())
	images := product(samples, gram)
	for i := range samples.Rows {
		floats.Scale(1/math.Sqrt(floats.Dot(samples.Row(i), images.Row(i))), samples.Row(i))
	}
	cosines, nearest := kernel.NewMat(k, samples.Rows), make([]int, k)
	kernel.MulT(cosines, overlaps, samples)
	for j := range nearest {
		nearest[j] = floats.MaxIdx(cosines.Row(j))
	}
	return product(samples.Pick(nearest), basis)
}

// MisfitAngles returns how far, in degrees, the structure that rank k leaves out may have moved each row of h.
func MisfitAngles(s subspace.Subspace, h kernel.Mat) []float64 {
	return misfit(s, linalg.UnitRows(h)).angles
}

// misfit returns the doubt from structure outside the subspace. Where that is as strong as the
// weakest direction inside, a component may be off by as much as it differs from its neighbour.
func misfit(s subspace.Subspace, h kernel.Mat) displacement {
	k := h.Rows
	d := displacement{kernel.NewMat(k, h.Cols), make([]float64, k)}
	strength := misfitFactor * math.Sqrt(s.Misfit()) / s.Values[k-1]
	if k == 1 {
		floats.MulTo(d.targets.Row(0), s.NextVector, s.Columns.Scales)
		d.angles[0] = strength / radiansPerDegree
		return d
	}
	cosines := kernel.NewMat(k, k)
	kernel.Gram(cosines, h, h, false)
	for j := range k {
		cosines.Set(j, j, -1)
		neighbour := h.Row(floats.MaxIdx(cosines.Row(j)))
		copy(d.targets.Row(j), neighbour)
		d.angles[j] = strength * linalg.Degrees(h.Row(j), neighbour)
	}
	return d
}

// change returns the first-order change of h, whose rows keep their sums.
func (d displacement) change(h kernel.Mat) kernel.Mat {
	change := d.targets.Clone()
	for j, angle := range d.angles {
		row, own := change.RowRange(j, j+1), h.RowRange(j, j+1)
		squaredLength, before := kernel.Inner(own, own), linalg.Normalize(row)
		if squaredLength == 0 || before == 0 {
			row.Fill(0)
			continue
		}
		kernel.AddScaled(row, -kernel.Inner(row, own)/squaredLength, own)
		const minSine = 1e-6 // Below it, the target is the component itself, and gives no direction.
		if linalg.Normalize(row) < minSine {
			row.Fill(0)
		}
		kernel.Scale(row, math.Sqrt(squaredLength)*math.Sin(min(angle, fit.MaxAngle)*radiansPerDegree))
		kernel.AddScaled(row, -kernel.Sum(row)/kernel.Sum(own), own)
	}
	return change
}

// noiseVariances returns the angles by which noise may have moved the components, and the
// squared half-widths of the bands that it gives both factors.
func noiseVariances(s subspace.Subspace, f fit.Factors) (angles []float64, variances fit.Factors) {
	k := f.Rank()
	angles, variances = make([]float64, k), fit.Factors{W: kernel.NewMat(k, f.W.Cols), H: kernel.NewMat(k, f.H.Cols)}
	whitened, coordinates := s.Columns.Whiten(f.H), kernel.NewMat(k, k)
	kernel.MulT(coordinates, whitened, s.Columns.Vectors)
	pseudoInverse := linalg.PseudoInverse(whitened)
	cellNoise := coordinateNoise(s, s.Sigma*s.Sigma)
	for j := range k {
		// A component is a combination of the samples, and takes up their noise by its coefficients.
		deviation := math.Sqrt(weightedSquares(coordinates.Row(j), cellNoise))
		if length := floats.Norm(f.H.Row(j), 2); length > 0 {
			angles[j] = noiseFactor * deviation * floats.Norm(s.Columns.Scales, 2) / length / radiansPerDegree
		} else {
			angles[j] = fit.MaxAngle
		}
		setSquares(variances.H.Row(j), fit.NineInTen*deviation, s.Columns)
		scatter := math.Sqrt(s.Sigma*s.Sigma + s.Misfit()/float64(s.Rows.Count))
		setSquares(variances.W.Row(j), fit.NineInTen*scatter*floats.Norm(pseudoInverse.Row(j), 2), s.Rows)
	}
	return angles, variances
}

// setSquares sets each entry to the square of that many of its line's noise scales, raised for its missing cells.
func setSquares(dst []float64, multiple float64, side subspace.Side) {
	for i, scale := range side.Scales {
		if observed := side.Observed[i]; observed > 0 {
			dst[i] = multiple * multiple * scale * scale / observed
		}
	}
}

func addSquares(dst, m kernel.Mat) {
	for j := range m.Rows {
		sums := dst.Row(j)
		for i, v := range m.Row(j) {
			sums[i] += v * v
		}
	}
}
