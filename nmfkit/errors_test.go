package nmfkit_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
)

func withCorner(v float64) *mat.Dense {
	x := mat.NewDense(8, 5, nil)
	x.Apply(func(i, j int, _ float64) float64 { return float64((i+1)*(j+1) + i%3*(j%2)) }, x)
	x.Set(0, 0, v)
	return x
}

func savedAndLoaded(t *testing.T, m *nmfkit.Model) *nmfkit.Model {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.npz")
	if err := m.Save(path); err != nil {
		t.Fatal(err)
	}
	return nmfkit.Must(nmfkit.Load(path))
}

func errorOf[T any](_ T, err error) error { return err }

func TestEachErrorHasOneKind(t *testing.T) {
	b := nmfkit.New(withCorner(1)).Rank(2)
	model := nmfkit.Must(b.Fit())
	damaged := filepath.Join(t.TempDir(), "damaged.npz")
	if err := os.WriteFile(damaged, []byte("not a model"), 0o600); err != nil {
		t.Fatal(err)
	}
	cases := map[error][]error{
		nmfkit.ErrData: {
			errorOf(b.On(nil).Fit()), errorOf(b.On(withCorner(math.Inf(1))).Fit()), errorOf(b.On(mat.NewDense(3, 3, nil)).Fit()),
			(*nmfkit.Model)(nil).Save("nowhere"),
		},
		nmfkit.ErrNegative: {errorOf(b.On(withCorner(-1)).Loss(nmfkit.KL).Fit()), errorOf(b.On(withCorner(-1e3)).Fit())},
		nmfkit.ErrMismatch: {
			errorOf(b.RowWeights([]float64{1}).Fit()), errorOf(model.Transform(mat.NewDense(1, 2, nil))),
			errorOf(b.On(nmfkit.NewData(withCorner(1)).WithRowNames([]string{"one"})).Fit()),
		},
		nmfkit.ErrSetting: {
			errorOf(b.Rank(0).Fit()), errorOf(b.EstimateRank()), errorOf(b.Init(nmfkit.Init(9)).Fit()),
			errorOf(b.Method(nmfkit.Unmix{Pure: 7}).Fit()),
		},
		nmfkit.ErrUnsupported: {errorOf(b.Method(nmfkit.Orthogonal{}).Loss(nmfkit.KL).Fit()), errorOf(model.AtRank(3))},
		nmfkit.ErrNeedsData:   {errorOf(savedAndLoaded(t, model).Residuals())},
		nmfkit.ErrMemory:      {errorOf(b.Rank(1 << 30).Fit())},
		nmfkit.ErrFormat:      {errorOf(nmfkit.Load(damaged))},
		nmfkit.ErrNumerical:   nil,
	}
	for want, errs := range cases {
		for _, err := range errs {
			for kind := range cases {
				if is := errors.Is(err, kind); is != errors.Is(want, kind) {
					t.Errorf("errors.Is(%q, %q) is %t", err, kind, is)
				}
			}
		}
	}
}

func TestWarningsKeepTheirKinds(t *testing.T) {
	t.Setenv("NMFKIT_CACHE", t.TempDir())
	doubted := nmfkit.NewData(withCorner(1)).WithInfo(nmfkit.Info{Warnings: []string{"a column may be an id"}})
	b := nmfkit.New(withCorner(1)).Rank(2).Cached()
	for _, c := range []struct {
		builder nmfkit.Builder
		kind    nmfkit.WarningKind
		minor   bool
	}{
		{b.On(doubted), nmfkit.WarnDoubtfulData, false},
		{b.On(withCorner(math.NaN())), nmfkit.WarnMissingCells, true},
		{b.On(withCorner(-1e-9)), nmfkit.WarnNegativeCells, true},
		{b.On(withCorner(-5)), nmfkit.WarnNegativeCells, false},
		{b.L1(0.1, 0), nmfkit.WarnSettings, false},
		{b.MaxIter(1), nmfkit.WarnNotConverged, false},
	} {
		fitted := nmfkit.Must(c.builder.Fit())
		for _, m := range []*nmfkit.Model{fitted, nmfkit.Must(c.builder.Fit()), savedAndLoaded(t, fitted)} {
			details := m.WarningDetails()
			i := slices.IndexFunc(details, func(w nmfkit.Warning) bool { return w.Kind == c.kind })
			if i < 0 || !m.HasWarning(c.kind) || m.HasWarning(nmfkit.WarnRank) || details[i].Minor != c.minor || details[i].Text != m.Warnings()[i] {
				t.Errorf("got %+v, want the kind %s with Minor = %t", details, c.kind, c.minor)
			}
		}
	}
}
