package datasets_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/npz"
	"github.com/nmfkit/nmfkit/nmfkit"
)

type options = []datasets.Option

// writeFiles makes a folder of pairs of a name and a content.
func writeFiles(t testing.TB, files ...string) string {
	t.Helper()
	folder := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(folder, files[i])
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(files[i+1]), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

// openText opens content under a name that says nothing of its format.
func openText(t testing.TB, content string, opts ...datasets.Option) (*nmfkit.Data, error) {
	t.Helper()
	return datasets.Open(filepath.Join(writeFiles(t, "file", content), "file"), opts...)
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

// wantContent compares the data, written as "[row names] [column names] [cells] label[values]".
func wantContent(t testing.TB, d *nmfkit.Data, want string) {
	t.Helper()
	var rows []string
	for i := range mat.Col(nil, 0, d) {
		rows = append(rows, strings.Trim(fmt.Sprint(mat.Row(nil, i, d)), "[]"))
	}
	got := fmt.Appendf(nil, "%v %v [%s]", d.RowNames(), d.ColumnNames(), strings.Join(rows, "; "))
	for _, l := range d.Info().Rows.Labels {
		got = fmt.Appendf(got, " %s%v", l.Name, l.Text)
	}
	if string(got) != want {
		t.Errorf("got  %s\nwant %s\n%v", got, want, d)
	}
}

func TestFilesWrittenByOtherPrograms(t *testing.T) {
	const plain, named = "[] [] [1 2 3; 4 5 6]", "[a b] [x y z] [1 2 3; 4 5 6]"
	for file, want := range map[string]string{
		"half-fortran.npy": plain, "named.npz": plain, "csr.npz": plain, "csc.npz": plain, "coo.npz": plain,
		"v4.mat dense": plain, "v4.mat sparse": plain, "v7.mat": plain, "v7.mat n": "[] [] [3]",
		"v5.mat run.x": plain, "v5.mat run.cells{1}": plain, "v5.mat sparse": plain,
		"matrix.rds": named, "matrix-v2.rds": named, "sparse.rds": named, "several.rda m": named, "several.rda run.counts": named,
		"logical.rds":  "[] [] [0 0 1; 1 1 1]",
		"cube.rds":     "[] [] [1 7; 3 9; 5 11; 2 8; 4 10; 6 12]",
		"filtered.rds": "[a c] [x] [1; 3] row.names[1 3]",
		"nested.rds":   "[a b] [y x y z] [7 1 2 3; 8 4 5 6]",
		"frame.rds":    "[a é c] [id level] [1 0.5; 2 NaN; 3 2] kind[low high low] day[2024-01-31 2024-02-01 2024-02-02] code[7 8 9]",
	} {
		t.Run(file, func(t *testing.T) {
			name, variable, chosen := strings.Cut(file, " ")
			var opts options
			if chosen {
				opts = options{datasets.Variable(variable)}
			}
			d := must(t)(datasets.Open(filepath.Join("testdata", name), opts...))
			wantContent(t, d, want)
			if sparse := strings.Contains(file, "sparse") || strings.HasPrefix(file, "c") && strings.HasSuffix(file, "npz"); d.IsSparse() != sparse {
				t.Errorf("IsSparse is %v", d.IsSparse())
			}
		})
	}
}

func TestChoosingAmongVariables(t *testing.T) {
	_, err := datasets.Open("testdata/v5.mat")
	wantError(t, err, "datasets.Variable", `"run.x" (2×3)`, `"sparse"`)
	_, err = datasets.Open("testdata/several.rda", datasets.Variable("nothing"))
	wantError(t, err, `"nothing"`, `"frame"`, `"run.counts"`)
	_, err = datasets.Open("testdata/v5.mat", datasets.Variable("z"))
	wantError(t, err, "complex")
	if d := must(t)(datasets.Open("testdata/named.npz")); !strings.Contains(d.String(), `also holds "names"`) {
		t.Errorf("the summary does not list what was skipped: %v", d)
	}
}

func TestTranspose(t *testing.T) {
	for _, file := range []string{"matrix.rds", "sparse.rds"} {
		d := must(t)(datasets.Open(filepath.Join("testdata", file), datasets.Transpose()))
		wantContent(t, d, "[x y z] [a b] [1 4; 2 5; 3 6]")
		if d.IsSparse() != (file == "sparse.rds") {
			t.Errorf("%s: IsSparse is %v", file, d.IsSparse())
		}
	}
}

func TestRefusalsSayWhatToDo(t *testing.T) {
	const banner = "%%MatrixMarket matrix coordinate real general\n"
	for content, want := range map[string]string{
		"":                                      "empty",
		"\x00\x01\x02\x03\x04\x05\x06":          "format is unknown",
		"B\n\x03\x00\x00\x00\x01\x02\x04\x00":   "R's defaults",
		"\x89HDF\r\n\x1a\n":                     "HDF5",
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1":      ".xls ",
		"\x89PNG\r\n\x1a\n":                     "folder",
		"\xff\xd8\xff\xe0\x00\x10JFIF":          "folder",
		"<!DOCTYPE html>\n1,2\n":                "web page",
		"[[1, 2], [3, 4]]":                      "JSON",
		"version https://git-lfs.github.com/":   "git lfs pull",
		"ENVI\nsamples = 1\n":                   "lines",
		strings.Repeat(" ", 124) + "\x00\x02IM": "7.3",
		banner + "2 2 1\n3 1 5\n":               "line 3",
		banner + "2 2 1\n1 1 5\n2 2 5\n":        "more entries",
		banner + "2 2 2\n1 1 5.000000\n":        "cut short",
		gzipped("1,2\n3,4\n")[:20]:              "cut short",
	} {
		_, err := openText(t, content)
		wantError(t, err, want)
	}
	_, err := datasets.Open("testdata/matrix.rds", datasets.Header(true))
	wantError(t, err, "datasets.Header does not apply")
	_, err = datasets.Open("no such file")
	if !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	for _, name := range []string{"half-fortran.npy", "csr.npz", "logical.rds", "sparse.rds", "matrix-v2.rds", "frame.rds", "v7.mat"} {
		content, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		for size := 12; size < len(content); size++ {
			// A MAT file has no index, so one that ends between two variables is whole.
			if d, err := datasets.ReadBytes(content[:size]); err == nil && (name != "v7.mat" || mat.Sum(d) != 21) {
				t.Errorf("%s opens with %d of its %d bytes: %v", name, size, len(content), d)
			}
		}
	}
}

func TestClaimsAreNotAllocated(t *testing.T) {
	npy := func(descr string, shape ...int) string {
		return string(npz.Header{Descr: descr, Shape: shape}.Encode()) + "12345678"
	}
	for name, content := range map[string]string{
		"npy":          npy("<f8", 30000, 30000),
		"npy overflow": npy("<f8", 1<<32, 1<<32),
		"npy text":     npy("<U99999999", 1000),
		"npy gzipped":  gzipped(npy("<f8", 30000, 30000)),
		"mtx entries":  "%%MatrixMarket matrix coordinate real general\n9 9 900000000\n1 1 1\n",
		"mtx rows":     "%%MatrixMarket matrix coordinate real general\n2000000000 9 1\n1 1 1\n",
		"mtx array":    "%%MatrixMarket matrix array real symmetric\n30000 30000\n1\n",
		"mat v4":       "\x00\x00\x00\x00\x00\x70\x00\x00\x00\x70\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00x\x00",
		"mat v5":       strings.Repeat(" ", 124) + "\x00\x01IM\x0e\x00\x00\x00\xff\xff\xff\x7f",
		"rds":          "X\n\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x0e\x7f\xff\xff\xff",
		"wav":          "RIFF\xff\xff\xff\x7fWAVEdata\xff\xff\xff\x7f",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := openText(t, content)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || used > 2<<20 {
			t.Errorf("%s: %d bytes allocated, and the error is %v", name, used, err)
		}
	}
}
