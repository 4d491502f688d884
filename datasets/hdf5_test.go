package datasets_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// openFixture opens "name" or "name variable" under testdata.
func openFixture(spec string) (*nmfkit.Data, error) { return openSpec("testdata", spec) }

func openSpec(folder, spec string) (*nmfkit.Data, error) {
	name, variable, chosen := strings.Cut(spec, " ")
	if chosen {
		return datasets.Open(filepath.Join(folder, name), datasets.Variable(variable))
	}
	return datasets.Open(filepath.Join(folder, name))
}

func wantInSummary(t testing.TB, d *nmfkit.Data, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(d.String(), part) {
			t.Errorf("the summary lacks %q: %v", part, d)
		}
	}
}

func TestAnnData(t *testing.T) {
	const labels = " kind[B ] depth[] count[] kept[true ] donor[ d]"
	for _, file := range []string{"hdf5/earliest.h5ad.xz", "hdf5/latest.h5ad.xz"} {
		for variable, want := range map[string]string{
			"":               "[a é] [x y z] [1 0 3; 0 5 6]" + labels,
			" layers/counts": "[a é] [x y z] [2 0 6; 0 10 12]" + labels,
			" counts":        "[a é] [x y z] [2 0 6; 0 10 12]" + labels,
			" layers.dense":  "[a é] [x y z] [3 0 9; 0 15 18]" + labels,
			" raw":           "[a é] [x y z w] [1 2 3 4; 5 6 7 8]" + labels,
			" /raw/X":        "[a é] [x y z w] [1 2 3 4; 5 6 7 8]" + labels,
			" obsm/X_pca":    "[a é] [] [1 0; 0 5]" + labels,
			" protein":       "[a é] [CD3 CD4] [1 3; 2 4]" + labels,
			" obs/depth":     "[] [] [0.5; 2]",
		} {
			d := must(t)(openFixture(file + variable))
			wantContent(t, d, want)
			if d.IsSparse() != (variable == "" || strings.HasSuffix(variable, "counts")) {
				t.Errorf("%s: IsSparse is %v", file+variable, d.IsSparse())
			}
		}
		d := must(t)(openFixture(file))
		wantInSummary(t, d, `"raw/X" (2×4)`, `"layers/counts"`)
		info := d.Info()
		if got := fmt.Sprint(info.Rows.Labels[1].Numbers, info.Rows.Labels[2].Numbers, info.Columns.Labels); got != "[0.5 2] [NaN 4] [{id [E1 E2 E3] []}]" {
			t.Errorf("the labels are %s", got)
		}
		_, err := openFixture(file + " spliced")
		wantError(t, err, `"spliced"`, `"layers/counts"`)
	}
	wantWarning(t, must(t)(openFixture("hdf5/scaled.h5ad.xz")), "centred", `"layers/counts"`)
}

func TestOtherKindsOfHDF5File(t *testing.T) {
	const cells, plain = "[a é] [x y z] [1 0 3; 0 5 6] kind[B ]", "[] [] [1 0 3; 0 5 6]"
	for spec, want := range map[string]string{
		"anndata-0.6.h5ad.xz": cells, "anndata-0.6.h5ad.xz raw.X": cells, "anndata-0.7.h5ad.xz": cells,
		"anndata-0.6.h5ad.xz X_pca":     "[a é] [] [1 0; 0 5] kind[B ]",
		"10x-v2.h5.xz":                  "[a b] [x y z] [1 0 3; 0 5 6]",
		"10x-v3.h5.xz":                  "[a b] [x z] [1 3; 0 6]",
		"10x-v3.h5.xz Antibody Capture": "[a b] [y] [0; 5]",
		"10x-v3.h5.xz all":              "[a b] [x y z] [1 0 3; 0 5 6]",
		"cells.loom.xz":                 "[x y z] [a é] [1 0; 0 5; 3 6] id[E1 E2 E3]",
		"scales.h5.xz":                  "[] [] [1 0 3; 0 NaN 6]",
		"v7.3.mat.xz run.x":             plain, "v7.3.mat.xz run.cells{1}": plain,
		"v7.3.mat.xz runs(1).x":                   "[] [] [2 0 6; 0 10 12]",
		"v7.3.mat.xz cube":                        "[] [] [0 1; 2 3; 4 5; 6 7; 8 9; 10 11]",
		"four-dimensions.h5.xz":                   "[] [] [0 1; 2 3; 4 5; 6 7; 8 9; 10 11]",
		"storage-latest.h5.xz /partial/unwritten": "[] [] [7 7; 7 7]",
	} {
		t.Run(spec, func(t *testing.T) { wantContent(t, must(t)(openFixture("hdf5/"+spec)), want) })
	}
	d := must(t)(openFixture("hdf5/scales.h5.xz"))
	wantInSummary(t, d, "_FillValue", `"scale_factor", 0.01, is not applied`)
	if axis := fmt.Sprint(d.Info().Columns.Axis); axis != "&{wavelength nm [400 410 420]}" {
		t.Errorf("the axis is %s", axis)
	}
	for spec, want := range map[string]string{
		"v7.3.mat.xz z": "complex", "v7.3.mat.xz run.cells{0}": "text", "v7.3.mat.xz": `"cube" (2×3×2)`,
		"storage-latest.h5.xz": "datasets.Variable", "storage-latest.h5.xz refused/Blosc": "Blosc",
	} {
		_, err := openFixture("hdf5/" + spec)
		wantError(t, err, want)
	}
}
