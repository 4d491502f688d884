package nmfkit_test

import (
	"testing"

	"github.com/nmfkit/nmfkit/nmfkit"
)

func TestAnOverwrittenInputIsNoticed(t *testing.T) {
	x, weights := lowRank(1, 30, 20, 2, 0.01), uniform(2, 20, 30)
	path, weighted := fitted(t, nmfkit.New(x).Method(nmfkit.GroupSparse{})), fitted(t, nmfkit.New(x.T()).Weights(weights).Rank(2))
	weights.Set(3, 4, 0)
	_, err := weighted.Residuals()
	wantError(t, err, "changed since the fit")

	nmfkit.Must(path.Residuals())
	x.Set(29, 19, x.At(29, 19)+1e-9)
	_, err = path.Residuals()
	wantError(t, err, "changed since the fit")
	_, err = path.AtRank(1)
	wantError(t, err, "changed since the fit")
	if path.Data() != nil {
		t.Error("the model offers cells that it was not fitted to")
	}
}

func TestTheStartMayBeReused(t *testing.T) {
	w, h := uniform(1, 30, 2), uniform(2, 2, 20)
	m := fitted(t, nmfkit.New(lowRank(1, 30, 20, 2, 0.01)).Start(w, h).Fix(h))
	want := nmfkit.Must(m.Residuals()).RSquared
	w.Zero()
	h.Zero()
	wantNumber(t, "R²", nmfkit.Must(m.Residuals()).RSquared, want, 0)
}
