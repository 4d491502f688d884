package nmfkit_test

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/npz"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/nmfkit/baseline"
)

// described returns 24×9 data with every field of Info set.
func described(x mat.Matrix) *nmfkit.Data {
	info := nmfkit.Info{
		Name: "Made up", Credit: "nmfkit's tests", Quantity: "absorbance", Notes: []string{"a <note> & a \"quote\""},
		Rows: nmfkit.Dimension{Noun: "pixel", Image: &nmfkit.Image{Height: 4, Width: 6, ColumnMajor: true},
			Labels: []nmfkit.Labels{{Name: "batch"}, {Name: "age", Numbers: withCells(5, uniform(5, 1, 24), 0.3, math.NaN()).RawRowView(0)}}},
		Columns: nmfkit.Dimension{Noun: "band", Axis: &nmfkit.Axis{Name: "wavelength", Unit: "µm"}},
		Truth:   &nmfkit.Truth{Names: []string{"a", "b"}, W: uniform(3, 24, 2), H: uniform(4, 2, 9)},
		Sound:   &nmfkit.Sound{Samples: []float64{0, -0.5, 1}, Rate: 8000, Window: 16, Hop: 8},
	}
	for i := range 24 {
		info.Rows.Names = append(info.Rows.Names, fmt.Sprint("试样 ", i))
		info.Rows.Labels[0].Text, info.Truth.Classes = append(info.Rows.Labels[0].Text, fmt.Sprint("=", i/8)), append(info.Truth.Classes, i%2)
	}
	for j := range 9 {
		info.Columns.Names, info.Columns.Axis.Values = append(info.Columns.Names, fmt.Sprint("b", j)), append(info.Columns.Axis.Values, 1+float64(j)/4)
	}
	return nmfkit.NewData(x).WithInfo(info)
}

// spelled writes out a value through its pointers, so that NaN equals NaN and nil equals empty.
func spelled(v reflect.Value) string {
	var parts []string
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return spelled(v.Elem())
	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, spelled(v.Index(i)))
		}
	case reflect.Struct:
		if m, ok := reflect.TypeAssert[mat.Dense](v); ok {
			return fmt.Sprint(mat.Formatted(&m))
		}
		for _, field := range v.Fields() {
			parts = append(parts, spelled(field))
		}
	default:
		return fmt.Sprint(v)
	}
	return fmt.Sprint(parts)
}

func wantSame[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if g, w := spelled(reflect.ValueOf(got)), spelled(reflect.ValueOf(want)); g != w {
		t.Errorf("%s is\n%.600s\nwant\n%.600s", what, g, w)
	}
}

func wantSameModel(t *testing.T, got, want *nmfkit.Model) {
	t.Helper()
	rows, _ := want.W().Dims()
	_, cols := want.H().Dims()
	facts := func(m *nmfkit.Model) map[string]any {
		rawW, rawH := m.Raw()
		w, err := m.Transform(uniform(9, rows, cols))
		return map[string]any{
			"W": m.W(), "H": m.H(), "raw W": rawW, "raw H": rawH, "shares": m.Shares(), "error": m.RelativeError(), "summary": m.String(),
			"loss": m.Loss().String(), "trace": m.Trace(), "info": m.Info(), "path": m.Path(), "report": m.RankReport(),
			"Transform": w, "Transform's error": fmt.Sprint(err),
		}
	}
	wanted := facts(want)
	for name, fact := range facts(got) {
		wantSame(t, name, fact, wanted[name])
	}
	if !bytes.Equal(nmfkit.Must(got.GobEncode()), nmfkit.Must(want.GobEncode())) {
		t.Error("saving it again gives another file")
	}
}

func throughGob[T any](t *testing.T, value T) (back T) {
	t.Helper()
	var wire bytes.Buffer
	if err := gob.NewEncoder(&wire).Encode(value); err != nil {
		t.Fatal(err)
	}
	if err := gob.NewDecoder(&wire).Decode(&back); err != nil {
		t.Fatal(err)
	}
	return back
}

func TestAModelSurvivesSavingAndGob(t *testing.T) {
	x := lowRank(1, 24, 9, 2, 0.02)
	free := nmfkit.New(described(x)).MaxIter(15)
	b := free.Rank(2)
	cases := map[string]nmfkit.Builder{
		"estimated, with gaps": free.On(described(withCells(1, x, 0.05, math.NaN()))),
		"penalized":            b.L1(0.1, 0.2).L2(0.3, 0.4).NonOrthogonality(0.01, 0.02).ColumnWeights(uniform(2, 1, 9).RawRowView(0)),
		"Beta":                 b.Loss(nmfkit.Beta(0.1)).Floor(0.3).Seed(math.MaxUint64).Init(nmfkit.Random),
		"Beta of many digits":  b.Loss(nmfkit.Beta(1.0 / 3)),
		"sparse KL":            b.On(sparseOf(x)).Loss(nmfkit.KL),
		"fixed":                b.Fix(x.Slice(0, 1, 0, 9)),
		"general form":         b.Method(nmfkit.Additive{General: nmfkit.GeneralForm{W: nmfkit.FactorPenalty{L1: uniform(3, 24, 2)}}}),
		"empty truth":          b.On(nmfkit.NewData(x).WithInfo(nmfkit.Info{Truth: &nmfkit.Truth{}, Notes: []string{}})),
	}
	for name, m := range everyMethod {
		cases[name] = m.on(free, 2)
	}
	for name, b := range cases {
		t.Run(name, func(t *testing.T) {
			m, path := fitted(t, b), filepath.Join(t.TempDir(), "model.npz")
			if err := m.Save(path); err != nil {
				t.Fatal(err)
			}
			loaded, err := nmfkit.Load(path)
			if err != nil {
				t.Fatal(err)
			}
			wantSameModel(t, loaded, m)
			wantSameModel(t, throughGob(t, m), m)
			_, err = loaded.Residuals()
			wantError(t, err, "data")
			if loaded.Data() != nil {
				t.Error("the loaded model has data")
			}
		})
	}
}

func TestReportsAndComparisonsSurviveGob(t *testing.T) {
	b := nmfkit.New(lowRank(1, 24, 9, 2, 0.02))
	report := nmfkit.Must(b.MaxRank(3).Extras(nmfkit.ConsensusScores).EstimateRank())
	if !strings.Contains(spelled(reflect.ValueOf(report)), "NaN") || report.Consensus == nil {
		t.Fatalf("the report lacks an undefined score or a matrix: %v", report)
	}
	wantSame(t, "the report", throughGob(t, report), report)

	want := nmfkit.Must(nmfkit.Compare(nmfkit.Entry{Builder: b.Rank(2)}, nmfkit.Entry{Builder: b.Rank(2).Method(baseline.KMeans{})}).Seeds(2).Run())
	got := throughGob(t, want)
	for i := range want.Outcomes {
		wantSameModel(t, got.Outcomes[i].Model, want.Outcomes[i].Model)
		got.Outcomes[i].Model, want.Outcomes[i].Model = nil, nil
	}
	wantSame(t, "the comparison", got, want)
}

// edited returns a saved file with a change to its manifest.
func edited(t *testing.T, file []byte, old, replacement string) []byte {
	t.Helper()
	var out bytes.Buffer
	w := npz.NewWriter(&out)
	for name, a := range arraysOf(file) {
		switch {
		case name != "manifest":
			w.Floats(name, a.Values, a.Shape...)
		case !strings.Contains(a.Strings[0], old):
			t.Fatalf("the manifest does not hold %s", old)
		default:
			w.Text(name, strings.Replace(a.Strings[0], old, replacement, 1))
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestABadFileSaysWhatIsWrong(t *testing.T) {
	file := nmfkit.Must(os.ReadFile(frozenModel))
	var foreign bytes.Buffer
	w := npz.NewWriter(&foreign)
	w.Floats("W", []float64{1})
	if w.Close() != nil {
		t.Fatal("cannot write an .npz file")
	}
	flipped := bytes.Clone(file)
	flipped[bytes.Index(file, []byte("H.npy"))+150] ^= 1
	path := filepath.Join(t.TempDir(), "bad.npz")
	for _, c := range []struct {
		content []byte
		want    string
	}{
		{nil, "cut short"}, {file[:len(file)/2], "cut short"}, {file[:len(file)-1], "cut short"}, {[]byte("a,b\n1,2\n"), "not an .npz file"},
		{flipped, "checksum"}, {foreign.Bytes(), "not an nmfkit model"},
		{edited(t, file, `"version":1`, `"version":3`), "version 3, newer than the 2 that this nmfkit reads: update nmfkit"},
		{edited(t, file, `"nmfkit model"`, `"nmfkit checkpoint"`), `says "nmfkit checkpoint"`},
		{edited(t, file, `{`, `[`), "damaged"},
		{edited(t, file, `"W":{"array":"W"}`, `"W":null`), "a factor is missing"},
		{edited(t, file, `{"array":"H"}`, `{"array":"absent"}`), `no array "absent"`},
		{edited(t, file, `{"array":"H"}`, `{"array":"shares"}`), "not a matrix"},
		{edited(t, file, `{"array":"H"}`, `{"array":"W"}`), "wrong shape"},
		{edited(t, file, `{"array":"shares"}`, `{"array":"H"}`), "disagree on the rank"},
		{edited(t, file, `"b0",`, ``), "8 column names for 9 columns"},
		{edited(t, file, `"Free"`, `"Spherical"`), `"Spherical" is no Constraint`},
		{edited(t, file, `"KL"`, `"Beta(1"`), "unknown loss"},
		{edited(t, file, `"KL"`, `1`), "settings: loss"},
	} {
		if err := os.WriteFile(path, c.content, 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := nmfkit.Load(path)
		wantError(t, err, "bad.npz", c.want)
		wantError(t, new(nmfkit.Model).GobDecode(c.content), c.want)
	}
	_, err := nmfkit.Load(path + ".absent")
	wantError(t, err, "cannot load")
}

func TestAFieldFromALaterReleaseIsPassedOver(t *testing.T) {
	var m nmfkit.Model
	if err := m.GobDecode(edited(t, nmfkit.Must(os.ReadFile(frozenModel)), `{`, `{"later":{"array":"none"},`)); err != nil {
		t.Fatal(err)
	}
	wantSameModel(t, &m, nmfkit.Must(nmfkit.Load(frozenModel)))
}

// A changed byte either is refused, or lies in a part of the zip file that holds nothing.
func TestNoChangedByteGivesAnotherModel(t *testing.T) {
	file := nmfkit.Must(fitted(t, nmfkit.New(uniform(1, 4, 3)).Rank(2).MaxIter(1)).GobEncode())
	for at := 0; at < len(file); at += 3 {
		var m nmfkit.Model
		damaged := bytes.Clone(file)
		damaged[at] ^= 1 << (at % 8)
		if m.GobDecode(damaged) == nil && !bytes.Equal(nmfkit.Must(m.GobEncode()), file) {
			t.Fatalf("a change to byte %d gave another model", at)
		}
		if m.GobDecode(file[:at]) == nil {
			t.Fatalf("the first %d of %d bytes loaded", at, len(file))
		}
	}
}

// Whichever value of a manifest is replaced, the file is refused or the model can be used.
func TestNoEditedManifestPanics(t *testing.T) {
	for _, path := range []string{frozenModel, frozenPath} {
		file := nmfkit.Must(os.ReadFile(path))
		text, refused := manifestOf(file), 0
		keys := map[string]bool{}
		for _, key := range manifestKey.FindAllString(text, -1) {
			keys[key] = true
		}
		for key := range keys {
			for _, value := range []string{`null`, `[null]`, `{"array":"raw_H"}`} {
				var m nmfkit.Model
				if m.GobDecode(edited(t, file, key, key+value+`,"was":`)) != nil {
					refused++
					continue
				}
				_, _ = m.AtRank(1)
				_, _ = m.Transform(uniform(1, 1, 9))
				if m.String() == "" || len(m.Clusters()) != 24 {
					t.Errorf("with %s%s the model is %v", key, value, &m)
				}
			}
		}
		if refused < len(keys) {
			t.Errorf("only %d edits of %d keys were refused", refused, len(keys))
		}
	}
}
