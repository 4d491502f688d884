package nmfkit_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// exported checks that both factors come back from CSV bit for bit, and returns them with the text of W.
func exported(t *testing.T, x mat.Matrix, k int) (w, h *nmfkit.Data, text string) {
	t.Helper()
	m, dir := fitted(t, nmfkit.New(x).Rank(k).MaxIter(5)), t.TempDir()
	wPath, hPath := filepath.Join(dir, "W.csv"), filepath.Join(dir, "H.csv")
	if err := m.SaveCSV(wPath, hPath); err != nil {
		t.Fatal(err)
	}
	w, h = nmfkit.Must(datasets.Open(wPath)), nmfkit.Must(datasets.Open(hPath))
	if !mat.Equal(w, m.W()) || !mat.Equal(h, m.H()) {
		t.Errorf("the factors of\n%v\ncame back as\n%v\n%v", m, w, h)
	}
	return w, h, string(nmfkit.Must(os.ReadFile(wPath)))
}

func TestExportedNamesStayText(t *testing.T) {
	names := []string{"=1+1", "+1", "-x", "@SUM(A1)", "\t=1", "\r=1", "#7", "a;=b", `say "hi", twice`, "two\nlines", "'quoted'", "NA", "µg/L", "007"}
	x := nmfkit.NewData(uniform(1, len(names), len(names))).WithRowNames(names).WithColumnNames(names)
	w, h, text := exported(t, x, 2)
	if !slices.Equal(w.RowNames(), names) || !slices.Equal(h.ColumnNames(), names) {
		t.Errorf("the names came back as\n%q\n%q", w.RowNames(), h.ColumnNames())
	}
	if want := []string{"component 0", "component 1"}; !slices.Equal(w.ColumnNames(), want) || !slices.Equal(h.RowNames(), want) {
		t.Errorf("the components are %q and %q", w.ColumnNames(), h.RowNames())
	}
	text, marked := strings.CutPrefix(text, "\uFEFF")
	if !marked {
		t.Error("there is no byte-order mark, so Excel would garble µ")
	}
	for _, line := range nmfkit.Must(csv.NewReader(strings.NewReader(text)).ReadAll()) {
		if strings.IndexAny(line[0], "=+-@\t\r") == 0 {
			t.Errorf("a spreadsheet would run %q", line[0])
		}
	}
}

func TestExportOfDataWithNoNames(t *testing.T) {
	for _, shape := range [][3]int{{9, 7, 3}, {9, 7, 1}, {1, 4, 1}, {4, 1, 1}, {2, 2, 2}} {
		if _, _, text := exported(t, uniform(1, shape[0], shape[1]), shape[2]); !strings.HasPrefix(text, `,"component 0"`) {
			t.Errorf("W begins %.40q", text)
		}
	}
	along := nmfkit.Dimension{Axis: &nmfkit.Axis{Values: []float64{-1.5, 0, 2.25, 1e6}}}
	w, h, _ := exported(t, nmfkit.NewData(uniform(1, 4, 4)).WithInfo(nmfkit.Info{Rows: along, Columns: along}), 2)
	for _, axis := range []*nmfkit.Axis{w.Info().Rows.Axis, h.Info().Columns.Axis} {
		if axis == nil || !slices.Equal(axis.Values, along.Axis.Values) {
			t.Errorf("the axis came back as %v", axis)
		}
	}
}

func TestExportSaysWhatIsWrong(t *testing.T) {
	m, path := fitted(t, nmfkit.New(uniform(1, 4, 3)).Rank(1)), filepath.Join(t.TempDir(), "a.csv")
	wantError(t, m.SaveCSV(path, path), "two different paths")
	wantError(t, m.SaveCSV(filepath.Join(path, "W.csv"), path), "its folder exists")
	wantError(t, (*nmfkit.Model)(nil).SaveCSV("W.csv", "H.csv"), "nil or empty")
}
