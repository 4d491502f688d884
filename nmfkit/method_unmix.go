package nmfkit

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/archive"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/unmix"
)

// Unmix looks for the true components, among the many pairs W, H that fit about equally
// well. It is what Fit runs when neither Rank nor Method is set.
//
// It scales each row and column by its noise, and fits two cones inside the leading singular
// subspace: the tightest round the samples, and the tightest round the features. It blends
// them by how well the data fills each, and solves for W by least squares under the columns'
// scales. Its [Model.RelativeError] is therefore often above that of [HALS]. The model has its
// [Model.Uncertainty] from the start.
//
// It begins with a fit by HALS. Where no cone describes the data, as with images and texts, that
// fit is the answer: [Model.Method] is then "HALS", and [Model.Notes] says why. The cones count
// as one iteration. MaxIter limits the fit by HALS, and Tol ends both that and each
// minimization on the way to a cone. docs/components.md has the method and its accuracy.
type Unmix struct {
	// Pure names the side of the data that is known to be pure. If it is not set, the evidence decides.
	Pure Purity
}

// Algorithm implements [Method].
func (u Unmix) Algorithm(fit.Seal) fit.Algorithm { return unmix.Algorithm{Pure: unmix.Purity(u.Pure)} }

// Purity says which side of the data reveals the components.
type Purity int

const (
	// PureSamples says that some samples lack some of the components, as the pixels of a scene do.
	PureSamples = Purity(unmix.PureSamples)
	// PureFeatures says that each component is zero in some features, as sharp spectra and marker genes are.
	PureFeatures = Purity(unmix.PureFeatures)
)

var purityNames = archive.Names[Purity]{PureSamples: "PureSamples", PureFeatures: "PureFeatures"}

// String returns the purity as it is written in Go.
func (p Purity) String() string { return purityNames.Of(p) }
