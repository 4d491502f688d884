package nmfkit_test

import (
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func wantBandsHoldTheModel(t *testing.T, m *nmfkit.Model) {
	t.Helper()
	u, err := m.Uncertainty()
	if err != nil {
		t.Fatal(err)
	}
	isBelow := func(a, b *mat.Dense) bool {
		var d mat.Dense
		d.Sub(b, a)
		return mat.Min(a) >= 0 && mat.Min(&d) >= 0 && mat.Sum(b) < math.MaxFloat64
	}
	if !isBelow(u.LowerH, m.H()) || !isBelow(m.H(), u.UpperH) || !isBelow(u.LowerW, m.W()) || !isBelow(m.W(), u.UpperW) {
		t.Errorf("the bands do not hold %v", m)
	}
	for j := range m.Rank() {
		if upper, sum := floats.Max(u.UpperH.RawRowView(j)), floats.Sum(m.H().RawRowView(j)); upper > sum*(1+1e-9) {
			t.Errorf("the band of component %d reaches %g, though all its entries sum to %g", j, upper, sum)
		}
	}
	if len(u.Angles) != m.Rank() || floats.HasNaN(u.Angles) || slices.Min(u.Angles) < 0 || slices.Max(u.Angles) > 90 {
		t.Errorf("the angles are %v for %v", u.Angles, m)
	}
}

func TestTheTruthLiesWithinTheStatedAngle(t *testing.T) {
	for name, method := range map[string]nmfkit.Method{"Unmix": nmfkit.Unmix{}, "HALS": nmfkit.HALS{}} {
		var stated []float64
		within := 0
		for seed := range uint64(16) {
			k := 2 + int(seed%4)
			x, h := pureSamples(seed, 100, k, 0.01)
			if seed >= 8 {
				x, h = pureFeatures(seed, k, 0.01)
			}
			model := fitted(t, nmfkit.New(x).Rank(k).Method(method))
			wantBandsHoldTheModel(t, model)
			u, matching := nmfkit.Must(model.Uncertainty()), nmfkit.Must(nmfkit.Match(model.H(), h))
			for truth, found := range matching.Component {
				stated = append(stated, u.Angles[found])
				if matching.Angles[truth] <= u.Angles[found] {
					within++
				}
			}
		}
		slices.Sort(stated)
		if typical := stated[len(stated)/2]; 10*within < 9*len(stated) || name == "Unmix" && typical > 5 {
			t.Errorf("%s: %d of %d components are within their angle, whose median is %.1f°", name, within, len(stated), typical)
		}
	}
}

func TestNothingIsWellDeterminedWhereNeitherSideIsPure(t *testing.T) {
	lifted := func(_, _ int, v float64) float64 { return 0.5 + v }
	x := withNoise(1, productOf(changed(uniform(1, 100, 3), lifted), changed(uniform(2, 3, 60), lifted)), 0.001)
	for _, b := range []nmfkit.Builder{unmixing(x, 3), nmfkit.New(x).Rank(3)} {
		if u := nmfkit.Must(fitted(t, b).Uncertainty()); slices.Min(u.Angles) <= 5 || !strings.HasPrefix(u.String(), "no component") {
			t.Errorf("got %v", u)
		}
	}
}

func TestARankThatIsTooLowIsNotWellDetermined(t *testing.T) {
	x, _ := pureSamples(1, 300, 4, 0.002)
	if u := nmfkit.Must(fitted(t, unmixing(x, 3)).Uncertainty()); slices.Min(u.Angles) <= 5 {
		t.Errorf("got %v", u)
	}
}

func TestRefittingTellsUniqueComponentsFromFreeOnes(t *testing.T) {
	// No cone describes the swimmer, whose limbs are unique, nor a model with a component to spare.
	swimmer := fitted(t, nmfkit.New(nmfkit.Must(datasets.Swimmer())))
	wantBandsHoldTheModel(t, swimmer)
	x, _ := pureSamples(1, 100, 3, 0.01)
	if u := nmfkit.Must(fitted(t, nmfkit.New(x).Rank(4)).Uncertainty()); slices.Min(u.Angles) <= 5 {
		t.Errorf("with a component to spare, %v", u)
	}

	x, h := pureFeatures(1, 3, 0.002)
	partlyKnown := fitted(t, nmfkit.New(x).Fix(h.Slice(0, 2, 0, 150)).Rank(3))
	u := nmfkit.Must(partlyKnown.Uncertainty())
	if truth := nmfkit.Must(nmfkit.Match(partlyKnown.H(), h)).Angles[2]; u.Angles[0] != 0 || u.Angles[1] != 0 || u.Angles[2] < truth {
		t.Errorf("with two components known, and the third %.1f° off, %v", truth, u)
	}
	wantNear(t, "the band of a known component", u.UpperH.RowView(0), h.RowView(0), 1e-12)
}

func TestUncertaintyWorksUnderEverySetting(t *testing.T) {
	for n := uint64(0); n < scenarioCount; n += 7 {
		wantBandsHoldTheModel(t, fitted(t, scenarioOf(n).builder()))
	}
	x := lowRank(1, 40, 12, 2, 0.05)
	for _, m := range everyMethod {
		wantBandsHoldTheModel(t, fitted(t, m.on(nmfkit.New(x).MaxIter(30), 2)))
	}
}

func TestUncertaintyIsSavedOnceAModelHasIt(t *testing.T) {
	x, _ := pureSamples(1, 80, 3, 0.01)
	reloaded := func(m *nmfkit.Model) *nmfkit.Model {
		path := filepath.Join(t.TempDir(), "model.npz")
		if err := m.Save(path); err != nil {
			t.Fatal(err)
		}
		return nmfkit.Must(nmfkit.Load(path))
	}
	plain := fitted(t, nmfkit.New(x).Rank(3))
	_, err := reloaded(plain).Uncertainty()
	wantError(t, err, "call Uncertainty before Save")
	if plain.HasUncertainty() || strings.Contains(plain.String(), "well determined") {
		t.Errorf("the model has its uncertainty unasked: %v", plain)
	}
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() { _, _ = plain.Uncertainty() })
	}
	group.Wait()

	t.Setenv("NMFKIT_CACHE", t.TempDir())
	fitted(t, unmixing(x, 3).Cached())
	for _, m := range []*nmfkit.Model{plain, fitted(t, unmixing(x, 3)), fitted(t, unmixing(x, 3).Cached())} {
		if !m.HasUncertainty() || !strings.Contains(m.String(), "well determined") {
			t.Errorf("the summary lacks the uncertainty: %v", m)
		}
		loaded := reloaded(m)
		if !reflect.DeepEqual(nmfkit.Must(loaded.Uncertainty()), nmfkit.Must(m.Uncertainty())) || !slices.Equal(loaded.Notes(), m.Notes()) {
			t.Errorf("saving changed %v into %v", m, loaded)
		}
		wantNear(t, "Transform", nmfkit.Must(loaded.Transform(x)), m.W(), 0.01)
	}
	_, err = (*nmfkit.Model)(nil).Uncertainty()
	wantError(t, err, "nil")
}

func TestAPlainModelSaysWhenItIsFarFromUnique(t *testing.T) {
	free, _ := pureSamples(1, 200, 3, 0.01)
	wantNote(t, fitted(t, nmfkit.New(free).Rank(3)), "Method(Unmix{})")
	unique := nmfkit.Must(datasets.SparseMixture(datasets.Synthetic{Rank: 3, Noise: 0.02}))
	for _, b := range []nmfkit.Builder{nmfkit.New(unique).Rank(3), nmfkit.New(free).Rank(1), unmixing(free, 3)} {
		if model := fitted(t, b); strings.Contains(model.String(), "far from unique") {
			t.Errorf("got %v", model)
		}
	}
}
